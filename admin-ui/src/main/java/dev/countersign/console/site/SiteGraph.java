package dev.countersign.console.site;

import dev.countersign.core.health.PeerState;
import dev.countersign.ejb.gossip.SitesView;
import dev.countersign.ejb.peer.PeerView;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Lays out the diagram of sites and their links. Sites are placed on two facing arcs, one to a row, so that names never
 * overlap. A hub is placed between the arcs.
 */
public record SiteGraph(List<Dot> dots, List<Line> lines, int height) {
    private static final int REACH = 125;
    private static final int ROW = 24;
    private static final int LEAST_HEIGHT = 210;
    private static final int TO_NAME = 16;

    /** One site, with its tone as the stylesheet knows it. */
    public record Dot(String id, String state, String tone, long x, long y) {
        public String anchor() {
            return x == 0 ? "middle" : (x < 0 ? "end" : "start");
        }

        public long nameX() {
            return x + (long) Long.signum(x) * TO_NAME;
        }

        public long nameY() {
            return x == 0 ? y - TO_NAME - 4 : y;
        }
    }

    /** Only this site's own links have a tone, since it knows no other's state. */
    public record Line(Dot from, Dot to, String tone) {}

    static SiteGraph of(SitesView view) {
        Map<String, PeerView> peers = view.peers().stream().collect(Collectors.toMap(PeerView::id, peer -> peer));
        Set<List<String>> pairs = pairs(view);
        Set<String> ids = new LinkedHashSet<>(List.of(view.site()));
        Set<String> others = new TreeSet<>(view.links().keySet());
        others.addAll(peers.keySet());
        pairs.forEach(others::addAll);
        ids.addAll(others);

        Map<String, Dot> dots = new LinkedHashMap<>();
        hub(ids, pairs).ifPresent(hub -> dots.put(hub, dot(hub, view, peers, 0, 0)));
        List<String> ring = ids.stream().filter(id -> !dots.containsKey(id)).toList();
        int left = ring.size() / 2;
        int height = Math.max(LEAST_HEIGHT, (ring.size() - left) * ROW);
        for (int i = 0; i < ring.size(); i++) {
            int rows = i < left ? left : ring.size() - left;
            double y = (2.0 * (i < left ? i : i - left) + 1) / rows - 1;
            double x = Math.sqrt(1 - y * y) * (i < left ? -REACH : REACH);
            dots.put(ring.get(i), dot(ring.get(i), view, peers, x, y * height / 2));
        }

        List<Line> lines = new ArrayList<>();
        for (List<String> pair : pairs) {
            Dot from = Objects.requireNonNull(dots.get(pair.get(0)));
            Dot to = Objects.requireNonNull(dots.get(pair.get(1)));
            Dot far = from.id().equals(view.site()) ? to : from;
            lines.add(new Line(from, to, pair.contains(view.site()) ? far.tone() : ""));
        }
        return new SiteGraph(List.copyOf(dots.values()), lines, height);
    }

    static String toneOf(PeerState state) {
        return switch (state) {
            case IN_SYNC -> "good";
            case NEW, NOT_KNOWN -> "waiting";
            case HALF_LINKED, NO_KEYS, NOT_ALLOWLISTED, REVOKED -> "warn";
            case FAILING -> "bad";
            case ABSENT, INDIRECT -> "";
        };
    }

    public String viewBox() {
        return "-320 " + -height / 2 + " 640 " + height;
    }

    /** Each link once, whichever end calls. */
    private static Set<List<String>> pairs(SitesView view) {
        Set<List<String>> pairs = new LinkedHashSet<>();
        view.links().forEach((from, called) -> called.forEach(to -> pairs.add(pair(from, to))));
        view.peers().stream()
                .filter(peer -> peer.url() != null && peer.state() != PeerState.ABSENT)
                .forEach(peer -> pairs.add(pair(view.site(), peer.id())));
        return pairs;
    }

    private static List<String> pair(String one, String other) {
        return one.compareTo(other) < 0 ? List.of(one, other) : List.of(other, one);
    }

    private static Optional<String> hub(Set<String> ids, Set<List<String>> pairs) {
        return ids.stream()
                .filter(id -> pairs.size() > 1 && pairs.stream().allMatch(pair -> pair.contains(id)))
                .findFirst();
    }

    private static Dot dot(String id, SitesView view, Map<String, PeerView> peers, double x, double y) {
        if (id.equals(view.site())) {
            return new Dot(id, "this site", "own", Math.round(x), Math.round(y));
        }
        PeerState state =
                Optional.ofNullable(peers.get(id)).map(PeerView::state).orElse(PeerState.INDIRECT);
        return new Dot(id, state.label(), toneOf(state), Math.round(x), Math.round(y));
    }
}
