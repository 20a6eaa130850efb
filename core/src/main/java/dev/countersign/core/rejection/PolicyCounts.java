package dev.countersign.core.rejection;

import dev.countersign.core.verify.Verdict;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** Counts verdicts by policy. */
final class PolicyCounts {
    private record Counters(LongAdder accepted, LongAdder refused, LongAdder passedOn, LongAdder unchecked) {}

    private final Map<String, Counters> byPolicy = new ConcurrentHashMap<>();

    void add(String policy, Verdict verdict) {
        Counters counters = of(policy);
        if (verdict instanceof Verdict.Accepted) {
            counters.accepted().increment();
        } else if (verdict instanceof Verdict.Failed) {
            (verdict.goesOn() ? counters.passedOn() : counters.refused()).increment();
        } else {
            counters.unchecked().increment();
        }
    }

    /** Reads without resetting; {@link #subtract} follows once the batch is written. */
    List<PolicyCount> read() {
        return byPolicy.entrySet().stream()
                .map(entry -> new PolicyCount(
                        entry.getKey(),
                        entry.getValue().accepted().sum(),
                        entry.getValue().refused().sum(),
                        entry.getValue().passedOn().sum(),
                        entry.getValue().unchecked().sum()))
                .filter(count -> count.accepted() + count.refused() + count.passedOn() + count.unchecked() > 0)
                .toList();
    }

    void subtract(PolicyCount written) {
        Counters counters = of(written.policy());
        counters.accepted().add(-written.accepted());
        counters.refused().add(-written.refused());
        counters.passedOn().add(-written.passedOn());
        counters.unchecked().add(-written.unchecked());
    }

    private Counters of(String policy) {
        Counters counters = byPolicy.get(policy);
        return counters != null
                ? counters
                : byPolicy.computeIfAbsent(
                        policy,
                        name -> new Counters(new LongAdder(), new LongAdder(), new LongAdder(), new LongAdder()));
    }
}
