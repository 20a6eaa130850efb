package dev.countersign.core.rotation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.rotation.SimulatedFleet.Event;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.statistics.Statistics;

class RotationPropertyTest {
    record Move(Event event, int pick) {}

    @Provide
    Arbitrary<List<Move>> histories() {
        // Left to equal odds, the fleet would seldom be heard for long enough to finish a step.
        Arbitrary<Event> events = Arbitraries.frequencyOf(
                Tuple.of(5, Arbitraries.of(Event.class)),
                Tuple.of(3, Arbitraries.just(Event.HEARTBEAT)),
                Tuple.of(2, Arbitraries.of(Event.TIMER, Event.WAIT, Event.CALL)));
        return Combinators.combine(events, Arbitraries.integers().between(0, 59))
                .as(Move::new)
                .list()
                .ofMinSize(150)
                .ofMaxSize(400);
    }

    @Property(seed = "9421", tries = 1500)
    void withoutForceNoHolderSignsWithAVersionThatAnotherRefuses(
            @ForAll("histories") List<Move> history, @ForAll boolean withCaller) {
        SimulatedFleet fleet = new SimulatedFleet(withCaller);
        for (Move move : history) {
            fleet.play(move.event(), move.pick());
            fleet.assertNobodyIsRefused();
        }
        boolean finishedOne = fleet.keyring().accepted().get(0).number() > 1;
        Statistics.collect(finishedOne);
        Statistics.coverage(checker -> checker.check(true).percentage(share -> share > 40));

        fleet.heal();
        assertThat(fleet.keyring().accepted()).hasSize(1);
        fleet.assertRevokedNodesAreLockedOut();
    }
}
