package dev.countersign.ejb.verification;

import dev.countersign.core.Digests;
import dev.countersign.core.Labelled;
import dev.countersign.core.hint.Diagnosis;
import dev.countersign.core.hint.Hint;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.rejection.RequestDetails;
import dev.countersign.core.rejection.RequestSample;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stored {@link Rejection}. */
@Entity
@Table(name = "rejection")
public class RejectionRow {
    @Id
    private String id;

    private String policy;
    private @Nullable String scheme;
    private String reason;
    private @Nullable String claimedNode;
    private @Nullable String source;
    private boolean overflow;
    private boolean passedOn;
    private long failures;
    private Instant firstSeen;
    private Instant lastSeen;
    private @Nullable String particulars;
    private @Nullable String hint;
    private @Nullable String hintText;
    private @Nullable String samples;

    /** The node that reported it, unless the server recorded it itself. */
    private @Nullable String verifier;

    protected RejectionRow() {}

    RejectionRow(Rejection rejection, @Nullable String verifier) {
        this.verifier = verifier;
        id = rejection.id();
        policy = rejection.policy();
        scheme = rejection.scheme() == null ? null : rejection.scheme().label();
        reason = rejection.reason().label();
        claimedNode = rejection.claimedNode();
        source = rejection.source();
        overflow = rejection.overflow();
        store(rejection);
        addSample(rejection);
    }

    void add(Rejection batch) {
        store(rejection().plus(batch));
        addSample(batch);
    }

    /** The requests that are kept, oldest first. */
    public List<RequestSample> samples() {
        return samples == null ? List.of() : List.of(Json.LENIENT.read(samples, RequestSample[].class));
    }

    /** A copy under a new id, which frees this row's id for a group of another policy. */
    RejectionRow copy() {
        RejectionRow copy = new RejectionRow(rejection(), verifier);
        copy.id = HexFormat.of().formatHex(Digests.random(Long.BYTES));
        copy.samples = samples;
        return copy;
    }

    /** Forgets all that was counted, and starts with this batch. */
    void restart(Rejection batch) {
        policy = batch.policy();
        samples = null;
        store(batch);
        addSample(batch);
    }

    boolean isOfEarlierPolicy() {
        return policy.endsWith(EarlierPolicies.SUFFIX);
    }

    public String id() {
        return id;
    }

    public Rejection rejection() {
        return new Rejection(
                id,
                policy,
                scheme == null ? null : Labelled.parse(SchemeName.class, "scheme", scheme),
                Labelled.parse(Reason.class, "reason", reason),
                claimedNode,
                source,
                overflow,
                passedOn,
                failures,
                firstSeen,
                lastSeen,
                particulars == null ? null : Json.LENIENT.read(particulars, RequestDetails.class),
                hint == null || hintText == null
                        ? null
                        : new Diagnosis(Labelled.parse(Hint.class, "hint", hint), hintText),
                null);
    }

    private void addSample(Rejection batch) {
        RequestSample.of(batch).ifPresent(sample -> samples = Json.LENIENT.text(sample.addedTo(samples())));
    }

    private void store(Rejection total) {
        Diagnosis diagnosis = total.diagnosis();
        passedOn = total.passedOn();
        failures = total.count();
        firstSeen = total.firstSeen();
        lastSeen = total.lastSeen();
        particulars = total.particulars() == null ? null : Json.LENIENT.text(total.particulars());
        hint = diagnosis == null ? null : diagnosis.hint().label();
        hintText = diagnosis == null ? null : diagnosis.explanation();
    }
}
