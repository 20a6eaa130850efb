package dev.countersign.cli.site;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.PollInterval;
import dev.countersign.core.Durations;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Waits until every link among some sites works, and they have the same trust and wrapping key. */
final class Convergence {
    private static final Duration POLL = Duration.ofMillis(500);

    /** What sites that have converged have in common. */
    record State(String trust, String wrappingKey) {}

    private final List<AdministeredSite> sites;
    private final Set<String> ids;
    private final Consumer<String> progress;
    private final Set<String> said = new HashSet<>();
    private final List<String> obstacles = new ArrayList<>();

    Convergence(List<AdministeredSite> sites, Consumer<String> progress) {
        this.sites = sites;
        this.progress = progress;
        ids = sites.stream().map(AdministeredSite::id).collect(Collectors.toSet());
    }

    State await(Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        do {
            Optional<State> reached = look();
            if (reached.isPresent()) {
                return reached.get();
            }
        } while (System.nanoTime() - deadline < 0 && PollInterval.lasted(POLL));
        throw ProblemException.conflict(
                "The sites have not converged in " + Durations.format(timeout) + ". " + String.join(" ", obstacles));
    }

    /** A digest reads all of a site's trust, so none is asked for until the links work. */
    private Optional<State> look() {
        obstacles.clear();
        try {
            sites.forEach(this::lookAtLinks);
            return obstacles.isEmpty() ? compare() : Optional.empty();
        } catch (ProblemException e) {
            if (e.kind() != ProblemException.Kind.UNAVAILABLE) {
                throw e;
            }
            obstacles.add(e.getMessage());
            return Optional.empty();
        }
    }

    private void lookAtLinks(AdministeredSite site) {
        JsonNode view = site.get(Route.of("sites"));
        view.path("warnings").forEach(warning -> sayOnce("At site " + Text.quote(site.id()) + ": " + warning.asText()));
        for (JsonNode peer : view.path("peers")) {
            String id = peer.path("id").asText();
            String state = peer.path("state").asText();
            String link = Text.quote(site.id()) + " to " + Text.quote(id);
            if (!ids.contains(id) || state.equals("indirect")) {
                continue;
            }
            if (state.equals("failing") || state.equals("half-linked")) {
                obstacles.add("Gossip from " + link + " fails: "
                        + peer.path("lastError").asText());
                sayOnce(obstacles.get(obstacles.size() - 1));
            } else if (!state.equals("in-sync") && !state.equals("new")) {
                obstacles.add(
                        "At site " + Text.quote(site.id()) + ", " + Text.quote(id) + " is in the state " + state + ".");
            } else if (state.equals("new") || peer.at("/gossip/roundsDone").asLong() == 0) {
                obstacles.add("There has been no round from " + link + ".");
            }
        }
    }

    private Optional<State> compare() {
        Map<State, List<String>> groups = new LinkedHashMap<>();
        for (AdministeredSite site : sites) {
            JsonNode digest = site.get(Route.of("sites", "digest"));
            groups.computeIfAbsent(
                            new State(
                                    digest.path("trust").asText(),
                                    digest.path("wrappingKey").asText()),
                            unused -> new ArrayList<>())
                    .add(site.id());
        }
        if (groups.size() == 1) {
            return groups.keySet().stream().findFirst();
        }
        boolean sameTrust =
                groups.keySet().stream().map(State::trust).distinct().count() == 1;
        obstacles.add("They differ in " + (sameTrust ? "the wrapping key" : "trust") + ", in these groups: "
                + groups.values().stream()
                        .map(group -> String.join(", ", group))
                        .collect(Collectors.joining("; "))
                + ". See 'countersign sites status' at each.");
        return Optional.empty();
    }

    private void sayOnce(String line) {
        if (said.add(line)) {
            progress.accept(line);
        }
    }
}
