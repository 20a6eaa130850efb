package dev.countersign.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RekeyScheduleTest {
    private static final Duration AGE = Duration.ofMinutes(1);

    private final TestClock clock = new TestClock(Instant.now());
    private final RecordingListener listener = new RecordingListener();

    @TempDir
    Path folder;

    @AutoClose
    private MockSite site;

    private NodeClient node;
    private NodeKey first;

    @BeforeEach
    void join() throws IOException {
        site = new MockSite();
        node = new Joiner(site.address(), folder, clock).byTicket(site.ticket("web"));
        first = node.signingKey().publicKey();
    }

    @Test
    void theNodeSwitchesOnlyOnceItsKeyIsOldAndNobodyIsWaitedFor() {
        site.waitingFor = List.of("verifier orders has not confirmed the new key");
        newProcess().beat();
        assertThat(atSite().rollover().announced()).isNull();

        clock.advance(AGE);
        newProcess().beat();
        NodeKey announced = atSite().rollover().announced();
        assertThat(node.signingKey().publicKey()).isEqualTo(first);
        assertThat(listener.said).singleElement().asString().contains("keeps its key", "verifier orders");

        site.waitingFor = List.of();
        newProcess().beat();
        newProcess().beat();
        assertThat(node.signingKey().publicKey()).isEqualTo(announced).isEqualTo(atSite().publicKey());
        assertThat(atSite().rollover().announced()).isNull();
    }

    @Test
    void anyProcessFinishesAfterALostReplyOrACrashBeforeTheSiteIsTold() {
        clock.advance(AGE);
        site.onTheWay = MockSite.DROP;
        assertThatThrownBy(() -> node.announceOrSwitch(AGE)).isInstanceOf(ProblemException.class);
        NodeKey announced = atSite().rollover().announced();
        site.onTheWay = UnaryOperator.identity();
        node.announceOrSwitch(AGE);
        assertThat(atSite().publicKey()).isEqualTo(first);

        NodeClient.open(folder, clock).refresh();

        assertThat(node.signingKey().publicKey()).isEqualTo(announced).isEqualTo(atSite().publicKey());
    }

    @Test
    void anAnnouncedKeyIsNotUsedAfterAnImmediateRekeyEvenIfItsFileSurvives() throws IOException {
        clock.advance(AGE);
        site.waitingFor = List.of("someone");
        node.announceOrSwitch(AGE);
        NodeKey leaked = atSite().rollover().announced();
        Path file;
        try (Stream<Path> files = Files.list(folder)) {
            file = files.filter(path -> path.getFileName().toString().startsWith("next-"))
                    .findFirst()
                    .orElseThrow();
        }
        byte[] content = Files.readAllBytes(file);

        assertThat(node.rekey()).isNotEqualTo(leaked);
        Files.write(file, content);
        clock.advance(AGE);
        node.announceOrSwitch(AGE);

        assertThat(atSite().rollover().announced()).isNotNull().isNotEqualTo(leaked);
    }

    private Heartbeats newProcess() {
        return NodeClient.open(folder, clock)
                .heartbeats(Duration.ofSeconds(1), listener)
                .rekeyEvery(AGE);
    }

    private Node atSite() {
        return site.trust.node("web").orElseThrow();
    }
}
