package dev.countersign.ejb.fleet.joinrule;

import com.nimbusds.jose.jwk.JWKSet;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.TokenRefusedException;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.node.Node;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/** Admits workloads by join rules. Every refusal looks the same to the workload, and its cause is recorded for administrators. */
@ApplicationScoped
public class WorkloadAdmission {
    @Inject
    TrustStore store;

    @Inject
    IssuerKeys issuerKeys;

    @Inject
    SiteMapCache sites;

    @Inject
    JoinRefusalLog refusals;

    @Inject
    Clock clock;

    /** Checks a platform's token against a rule. It may call the issuer, so it must not run in a transaction. */
    public Workload check(String ruleName, String platformToken, String source) {
        JoinRule rule = store.snapshot()
                .joinRule(ruleName)
                .orElseThrow(
                        () -> refuse(ruleName, null, source, "There is no join rule " + Text.quote(ruleName) + "."));
        String subject = null;
        try {
            OidcToken token = OidcToken.parse(platformToken);
            token.checkIssuer(rule);
            token.verify(keys(rule, token, source));
            subject = token.subject();
            return token.match(rule, clock.instant());
        } catch (TokenRefusedException e) {
            throw refuse(ruleName, subject, source, e);
        }
    }

    /** The workload's node, which the first join creates and allowlists. */
    public Node admit(TrustEdit edit, Workload workload, String source) {
        try {
            SiteMap map = sites.map(edit.em());
            boolean ready = RuleNodes.isReady(edit.em(), edit.trust(), map, workload, edit.now());
            RuleNodes.requireScope(edit, workload, map);
            if (!ready) {
                RuleNodes.firstJoin(edit, workload);
            }
            return edit.trust().node(workload.node()).orElseThrow();
        } catch (TokenRefusedException e) {
            throw refuse(workload.rule().name(), workload.subject(), source, e);
        }
    }

    /** Records the cause, and returns what to throw. It runs no SQL. */
    public ProblemException refuse(String ruleName, @Nullable String subject, String source, String cause) {
        return refuse(
                ruleName, subject, source, new TokenRefusedException(subject == null ? "rule" : "replica", cause));
    }

    private ProblemException refuse(
            String ruleName, @Nullable String subject, String source, TokenRefusedException why) {
        // A stranger chooses the name, so all unknown ones share a row.
        String known = store.snapshot().joinRule(ruleName).isPresent() ? ruleName : "";
        refusals.add(known, why.check(), why.getMessage(), subject, source);
        return ProblemException.forbidden(
                "The join was refused. An administrator finds the cause with 'countersign join-rule refusals'.");
    }

    private JWKSet keys(JoinRule rule, OidcToken token, String source) {
        try {
            return issuerKeys.of(rule, token);
        } catch (ProblemException e) {
            refusals.add(rule.name(), "discovery", e.getMessage(), null, source);
            throw ProblemException.unavailable("The site cannot check the token now. Try again. An administrator finds"
                    + " the cause with 'countersign join-rule refusals'.");
        }
    }
}
