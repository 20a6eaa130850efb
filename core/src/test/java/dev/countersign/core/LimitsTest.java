package dev.countersign.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.core.cluster.ClusterMember;
import dev.countersign.core.cluster.MemberRules;
import dev.countersign.core.gossip.Cbor;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.join.TicketTerms;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Rows of the table of limits that no rule's own test shows, each at its value and one beyond. */
class LimitsTest {
    @Test
    void cborNesting() {
        assertLimit(32, depth -> {
            // Arrays of one item, around a zero.
            byte[] nested = new byte[depth + 1];
            Arrays.fill(nested, 0, depth, (byte) 0x81);
            Cbor.FORMAT.read(nested, JsonNode.class);
        });
    }

    @Test
    void namesInATicket() {
        assertLimit(50, count -> new TicketTerms("a", names(count), null, List.of()));
        assertLimit(50, count -> new TicketTerms("a", List.of(), null, names(count)));
    }

    @Test
    void heartbeatInterval() {
        assertLimit(3_600_000, millis -> HeartbeatReport.checkInterval(Duration.ofMillis(millis)));
        assertLimit(0, less -> HeartbeatReport.checkInterval(Duration.ofMillis(100 - less)));
    }

    @Test
    void membersOfACluster() {
        TrustSnapshot trust = TrustSnapshot.EMPTY;
        for (String id : names(1000)) {
            assertThat(MemberRules.obstacle(id, trust)).isEmpty();
            trust = trust.with(TrustChange.put(Node.named(id).withSharedSecretOnly(true)));
        }
        assertThat(MemberRules.obstacle("one-more", trust)).isPresent();
    }

    @Test
    void descriptionOfAMember() {
        IntFunction<ClusterMember> named = length ->
                Json.LENIENT.read("{\"id\": \"a\", \"name\": \"" + "x".repeat(length) + "\"}", ClusterMember.class);
        int rest = MemberRules.description(named.apply(0)).length();

        assertLimit(4096, length -> MemberRules.description(named.apply(length - rest)));
    }

    private static void assertLimit(int limit, IntConsumer attempt) {
        assertThatCode(() -> attempt.accept(limit)).doesNotThrowAnyException();
        assertThatThrownBy(() -> attempt.accept(limit + 1)).isInstanceOf(ProblemException.class);
    }

    private static List<String> names(int count) {
        return IntStream.range(0, count).mapToObj(i -> "name-" + i).toList();
    }
}
