package dev.countersign.core.heartbeat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * What is known of a node from all its processes: the evidence that rotation acts on.
 *
 * @param latest the process that was heard last
 * @param accepts the versions that every process accepts
 * @param signsWith the versions that any process may sign with
 * @param twins the addresses of the processes that use this id at once; empty when there is only one
 */
public record Presence(Sighting latest, Set<UUID> accepts, Set<UUID> signsWith, List<String> twins) {
    /**
     * Weighs a node's sightings, of which there must be one at least. An earlier process counts until it is late, as it may
     * still be running; one that was seen running beside another counts until it is unreachable.
     */
    public static Presence of(Collection<Sighting> sightings, Instant now) {
        Sighting latest = Collections.max(sightings, Comparator.comparing(Sighting::lastSeen));
        Set<UUID> accepts = new HashSet<>(latest.report().accepts());
        Set<UUID> signsWith = new HashSet<>(latest.report().signsWith());
        List<String> twins = new ArrayList<>();
        for (Sighting other : sightings) {
            NodeHealth health = other.health(now);
            boolean twin = !other.equals(latest) && other.overlaps(latest) && health != NodeHealth.UNREACHABLE;
            if (twin || health == NodeHealth.HEALTHY) {
                accepts.retainAll(other.report().accepts());
                signsWith.addAll(other.report().signsWith());
            }
            if (twin) {
                twins.add(other.source());
            }
        }
        if (!twins.isEmpty()) {
            twins.add(latest.source());
        }
        return new Presence(latest, Set.copyOf(accepts), Set.copyOf(signsWith), twins.stream().sorted().toList());
    }

    public Instant lastSeen() {
        return latest.lastSeen();
    }

    public NodeHealth health(Instant now) {
        return latest.health(now);
    }
}
