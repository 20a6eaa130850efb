package dev.countersign.core.hint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.core.verify.VerificationFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HintQueueTest {
    private static final long COST = HintQueue.MAX_SAVED / 2;

    private final CallerFixture caller = new CallerFixture(SchemeName.HMAC_HEADERS);
    private final SignedRequest late = caller.signedAt(Duration.ofMinutes(-9));
    private final VerificationFailure failure = caller.assertRefused(late, Reason.STALE_TIMESTAMP);
    private final AtomicLong nanos = new AtomicLong();
    private final HintQueue queue = new HintQueue(nanos::get);
    private final List<String> served = new ArrayList<>();

    private void offer(String who, long cost) {
        FailedRequest failedRequest = FailedRequest.of(
                        late, failure, caller.policy(), caller.trust, caller.clock.millis())
                .orElseThrow();
        queue.offer(who, failedRequest, found -> {
            served.add(who);
            nanos.addAndGet(cost);
        });
    }

    @Test
    void aFloodingCallerTakesTurnsWithTheOthers() {
        LongStream.range(0, 1000).forEach(group -> offer("flood", 0));
        offer("quiet", 0);
        queue.work();
        assertThat(served).startsWith("flood", "quiet", "flood").hasSize(HintQueue.PER_CALLER + 1);
    }

    @Test
    void theSearchTakesNoMoreThanItsShareOfTime() {
        LongStream.range(0, 100).forEach(group -> offer("caller" + group, COST));
        queue.work();
        assertThat(served).hasSize(2);
        while (nanos.get() < COST * HintQueue.SHARE * 10) {
            queue.work();
            nanos.addAndGet(COST);
        }
        assertThat(served).hasSizeBetween(11, 13);
    }

    @Test
    void whatWaitsIsBounded() {
        LongStream.range(0, 5000).forEach(group -> offer("caller" + group, 0));
        queue.work();
        assertThat(served).hasSizeBetween(100, 512);
    }

    @Test
    void largeBodiesLeaveRoomForSmallRequests() {
        for (int size = FailedRequest.MAX_BODY; size > 65_536; size -= 1024) {
            FailedRequest large = FailedRequest.of(
                            late.withBody(new byte[size]), failure, caller.policy(), caller.trust, 0)
                    .orElseThrow();
            queue.offer("large-" + size, large, found -> {});
        }
        IntStream.range(0, 200).forEach(i -> offer("small-" + i, 0));

        queue.work();

        assertThat(served).hasSize(200);
    }
}
