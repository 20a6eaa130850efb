package dev.countersign.core.health;

import static dev.countersign.core.health.Severity.UNKNOWN;
import static dev.countersign.core.health.Severity.URGENT;
import static dev.countersign.core.health.Severity.WARNING;

import dev.countersign.core.Labelled;
import java.util.stream.Stream;

/** A kind of {@link HealthIssue}. Alerts and log searches use the labels, so do not rename one. */
public enum HealthCheck implements Labelled {
    NODES_UNREACHABLE(URGENT, "unreachable"),
    NODES_LATE(UNKNOWN, "late"),
    NODES_RUN_TWICE(WARNING, "runs twice"),
    NODES_CLOCK(WARNING, "clock"),
    NODES_PENDING(WARNING, "pending"),
    NODES_SUSPENDED(WARNING, "suspended"),
    REKEY_BLOCKED(WARNING, "rekey blocked"),
    JOINS_REFUSED(WARNING, "joins refused"),
    SECRET_EXPOSED(URGENT, "exposed"),
    SECRET_WEAK(WARNING, "weak secret"),
    SECRET_OLD(WARNING, "old secret"),
    ROTATION_BLOCKED(WARNING, "blocked"),
    POLICY_OFF(URGENT, "not enforcing"),
    POLICY_SOFT(WARNING, "not enforcing"),
    POLICY_UNSUPPORTED(URGENT, "unsupported"),
    POLICY_ADMITS_NOBODY(URGENT, "admits nobody"),
    KEYRING_WITHHELD(WARNING, "keyring withheld"),
    REPLAYS_POSSIBLE(WARNING, "replays possible"),
    REFUSED_RETIRED_SECRET(URGENT, "retired secret"),
    RETIRED_SECRET_SUSPECTED(UNKNOWN, "retired secret"),
    REFUSED_OVER_QUOTA(URGENT, "over quota"),
    REFUSED_UNAVAILABLE(WARNING, "not verified"),
    PEER_FAILING(URGENT, "peer failing"),
    PEER_HALF_LINKED(WARNING, "half linked"),
    PEER_REVOKED(WARNING, "peer revoked"),
    PEER_NOT_KNOWN(UNKNOWN, "peer not known"),
    SITES(WARNING, "sites"),
    INSTANCE_DEAD(URGENT, "instance dead"),
    INSTANCE_LATE(UNKNOWN, "instance late"),
    INSTANCE_STARTING(WARNING, "starting"),
    INSTANCE_NOT_READY(URGENT, "not ready"),
    INSTANCE_STALLED(URGENT, "stalled"),
    NO_LEASE(UNKNOWN, "no timer"),
    QUOTA_NEARLY_USED(WARNING, "quota"),
    MASTER_KEY(WARNING, "master key"),
    NOT_CHECKED(UNKNOWN, "not known");

    private final Severity severity;
    private final String topic;

    HealthCheck(Severity severity, String topic) {
        this.severity = severity;
        this.topic = topic;
    }

    public Severity severity() {
        return severity;
    }

    /** A word or two for the console. */
    public String topic() {
        return topic;
    }

    /** See {@link HealthIssue} for the arguments. */
    public HealthIssue about(String subject, String text, String page) {
        return new HealthIssue(this, severity, subject, text, page);
    }

    Stream<HealthIssue> when(boolean found, String subject, String text, String page) {
        return found ? Stream.of(about(subject, text, page)) : Stream.empty();
    }
}
