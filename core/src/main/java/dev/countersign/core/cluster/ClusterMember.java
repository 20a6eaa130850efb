package dev.countersign.core.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.core.Names;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A sender of envelopes, as it describes itself. Only the id is required, and none of it is proven. */
public record ClusterMember(
        String id,
        @Nullable String name,
        @Nullable String endpoint,
        @JsonProperty("cluster_endpoint") @Nullable String clusterEndpoint,
        @Nullable String role,
        @Nullable String status,
        @Nullable String region,
        @Nullable String zone,
        long weight,
        @Nullable Map<String, String> labels,
        @JsonProperty("joined_at") @Nullable Instant joinedAt,
        @JsonProperty("last_heartbeat") @Nullable Instant lastHeartbeat,
        @Nullable String version) {
    public ClusterMember {
        Names.nodeId("id", id);
    }

    public ClusterMember seen(@Nullable Instant time, @Nullable String nextStatus) {
        return new ClusterMember(
                id,
                name,
                endpoint,
                clusterEndpoint,
                role,
                nextStatus,
                region,
                zone,
                weight,
                labels,
                joinedAt,
                time,
                version);
    }
}
