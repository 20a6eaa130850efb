package dev.countersign.console.policy;

import dev.countersign.console.overview.ChartRange;
import dev.countersign.console.overview.TrafficChart;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.Sizes;
import dev.countersign.core.join.ProxyCommandLines;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.traffic.CallEdge;
import dev.countersign.core.traffic.Suggestion;
import dev.countersign.core.traffic.Unused;
import dev.countersign.ejb.operations.NameCatalog;
import dev.countersign.ejb.operations.rejection.RejectionListing;
import dev.countersign.ejb.operations.rejection.RejectionListing.Casualty;
import dev.countersign.ejb.operations.rejection.TrafficHistory;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.policy.CallService;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The page of one policy and its recorded calls. Every change to it is previewed before it is saved. */
@Named
@RequestScoped
public class PolicyPage extends ConsolePage {
    @Inject
    PolicyService policies;

    @Inject
    RejectionListing rejections;

    @Inject
    TrafficHistory history;

    @Inject
    CallService calls;

    @Inject
    NameCatalog catalog;

    private @Nullable PolicyReview review;
    private @Nullable Suggestion suggestion;

    private final Lazy<List<CallEdge>> callers = new Lazy<>(this::readCallers);
    private final Lazy<Optional<ProxyCommandLines>> commands = new Lazy<>(this::readCommands);
    private final Lazy<Unused> unused = new Lazy<>(this::readUnused);

    private final Lazy<PolicySpec> policy = new Lazy<>(this::read);
    private final Lazy<TrafficChart> day = new Lazy<>(this::readDay);
    private final Lazy<ListingPage<Casualty>> casualties = new Lazy<>(this::readCasualties);
    private final PagedRows<Casualty> rows =
            new PagedRows<>(request -> request.of(casualties.get().items()));

    public PolicySpec policy() {
        return policy.get();
    }

    public List<String> exempt() {
        return policy().toPolicy(name()).exempt().stream().map(PolicyForm::line).toList();
    }

    public String bodyLimit() {
        long limit = policy().toPolicy(name()).bodyLimit();
        return Sizes.format(limit)
                + (limit % 1024 != 0 || limit == 0 ? " bytes" : "")
                + (limit > Policy.MAX_BODY_LIMIT
                        ? " (the filter and the gateway take at most " + Sizes.format(Policy.MAX_BODY_LIMIT) + ")"
                        : "");
    }

    public TrafficChart day() {
        return day.get();
    }

    /** Who would be refused under {@code enforce}, by the last day's requests. */
    public ListingPage<Casualty> casualties() {
        return casualties.get();
    }

    public PagedRows<Casualty> rows() {
        return rows;
    }

    /** The busiest first. */
    public List<CallEdge> callers() {
        return callers.get();
    }

    /** How to put a service behind it, until a call has been allowed. */
    public Optional<ProxyCommandLines> commands() {
        return commands.get();
    }

    /** Null for a policy that has neither rules nor callers. */
    public @Nullable Unused unused() {
        return policy().rules() == null && policy().callers() == null ? null : unused.get();
    }

    /** Present only in the request that opens the preview. */
    public @Nullable PolicyReview review() {
        return review;
    }

    /** Present only in the request that opens the suggestion. */
    public @Nullable Suggestion suggestion() {
        return suggestion;
    }

    public boolean nothingSuggested() {
        return suggestion != null && suggestion.rules().isEmpty();
    }

    @Override
    protected void fill(String dialogName) {
        Policy current = policy().toPolicy(name());
        switch (dialogName) {
            case "enforce" ->
                startReview(PolicySpec.of(current.toBuilder().mode(Mode.ENFORCE).build(), policy().revision()));
            case "suggest" -> {
                suggestion = calls.suggest(actor(), name(), null);
                PolicyForm.propose(
                        form,
                        PolicySpec.of(
                                current.toBuilder().rules(suggestion.rules()).build(), policy().revision()));
            }
            case "ticket" -> {
                // A ticket for a node that exists would replace its keys.
                form.set("node", catalog.hasNode(actor(), name()) ? name() + "-service" : name());
                form.set("verifies", List.of(name()));
            }
            case "review" -> startReview(policy());
            default -> fillForm(policy());
        }
    }

    /** Goes on from the form to its preview. */
    public void preview() {
        dialog.attempt(() -> {
            startReview(PolicyForm.read(form));
            dialog.next("review");
        });
    }

    /** Opens the form with what was suggested or previewed. */
    public void edit() {
        dialog.attempt(() -> {
            fillForm(PolicyForm.proposal(form));
            dialog.next("edit");
        });
    }

    /** Saves exactly what was previewed, unless the policy has changed since. */
    public void save() {
        dialog.attempt(
                "Saved " + name() + ".",
                () -> policies.put(actor(), name(), PolicyForm.proposal(form), form.flag("force")));
    }

    public void delete() {
        dialog.leaveAfter("Deleted " + name() + ".", "policies.xhtml", () -> {
            form.requireUnchanged(name(), policy().revision());
            policies.delete(actor(), name());
        });
    }

    private void fillForm(PolicySpec spec) {
        PolicyForm.fill(form, spec.toPolicy(name()));
        form.set("revision", spec.revision());
    }

    private void startReview(PolicySpec proposed) {
        Policy current = policy().toPolicy(name());
        // The preview checks forbidden calls by the proposed policy, which may allow them.
        List<Casualty> unverified = current.mode() == Mode.ENFORCE
                ? List.of()
                : casualties().items().stream()
                        .filter(casualty -> casualty.reason() != Reason.FORBIDDEN)
                        .toList();
        review = new PolicyReview(
                current, proposed.toPolicy(name()), calls.preview(actor(), name(), proposed, null), unverified);
        PolicyForm.propose(form, proposed);
    }

    private List<CallEdge> readCallers() {
        return calls.edges(actor(), name(), null, null);
    }

    private Optional<ProxyCommandLines> readCommands() {
        return callers().stream().anyMatch(edge -> edge.allowed() > 0)
                ? Optional.empty()
                : catalog.proxyCommands(actor(), name());
    }

    private Unused readUnused() {
        return calls.unused(actor(), name(), null);
    }

    private PolicySpec read() {
        return policies.get(actor(), name());
    }

    private TrafficChart readDay() {
        return TrafficChart.read(history, actor(), name(), ChartRange.DAY);
    }

    private ListingPage<Casualty> readCasualties() {
        return rejections.wouldBeRefused(actor(), name(), day().sum().start());
    }

    private String name() {
        return query.text("id");
    }
}
