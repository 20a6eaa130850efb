package dev.countersign.core.rotation;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rotation state of a holder that reports by heartbeat. A missing report blocks a step. */
record AgentHolderState(
        Holder holder, Keyring keyring, @Nullable HolderReport report) implements HolderState {
    private static final String SILENT = "has not reported on this keyring";

    @Override
    public List<SecretVersion> accepts() {
        return keyring.versions().stream()
                .filter(version -> report != null && report.accepts().contains(version.id()))
                .toList();
    }

    @Override
    public Optional<SecretVersion> signs() {
        return keyring.versions().stream()
                .filter(version -> report != null && report.signs().equals(version.id()))
                .findFirst();
    }

    @Override
    public Optional<Instant> lastHeard() {
        return Optional.ofNullable(report).map(HolderReport::lastHeard);
    }

    @Override
    public Optional<String> lacks(SecretVersion version) {
        if (report == null) {
            return silence();
        }
        return report.accepts().contains(version.id())
                ? Optional.empty()
                : Optional.of("has not confirmed version " + version.number());
    }

    @Override
    public Optional<String> needs(SecretVersion version) {
        if (version.state() == VersionState.STAGED) {
            return Optional.empty();
        }
        if (report == null) {
            return silence();
        }
        if (report.signs().equals(version.id())) {
            return Optional.of("still signs with version " + version.number());
        }
        // A report from before the version's last change proves nothing: a later reply may have made it primary.
        return report.revision() >= version.since().toEpochMilli()
                ? Optional.empty()
                : Optional.of("has not confirmed that version " + version.number() + " is retiring");
    }

    boolean hasNoReplica() {
        return report == null && holder.kind() == HolderKind.REPLICAS;
    }

    private Optional<String> silence() {
        return hasNoReplica() ? Optional.empty() : Optional.of(SILENT);
    }
}
