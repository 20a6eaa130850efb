package dev.countersign.web.audit;

import dev.countersign.ejb.platform.listing.TimeSpan;
import dev.countersign.ejb.security.audit.AuditFilter;
import jakarta.ws.rs.QueryParam;
import java.time.Clock;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The query parameters that filter the audit log. */
public class AuditParameters {
    @QueryParam("actor")
    @Nullable
    String actor;

    @QueryParam("action")
    @Nullable
    String action;

    @QueryParam("subject")
    @Nullable
    String subject;

    @QueryParam("search")
    @Nullable
    String search;

    @QueryParam("from")
    @Nullable
    String from;

    @QueryParam("until")
    @Nullable
    String until;

    public AuditFilter filter(Clock clock) {
        return new AuditFilter(
                text(actor),
                text(action),
                text(subject),
                text(search),
                TimeSpan.parse(text(from), text(until), clock.instant()));
    }

    private static String text(@Nullable String given) {
        return Objects.requireNonNullElse(given, "");
    }
}
