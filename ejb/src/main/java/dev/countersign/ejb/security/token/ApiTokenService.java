package dev.countersign.ejb.security.token;

import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Scope;
import dev.countersign.core.Text;
import dev.countersign.core.json.FieldChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.audit.AuditRow;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Administers the named tokens of the admin API. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class ApiTokenService {
    private static final Duration DEFAULT_LIFETIME = Duration.ofDays(90);
    private static final Duration MAX_LIFETIME = Duration.ofDays(730);

    /**
     * An administrator's input for creating a token.
     *
     * @param expiresIn such as {@code 12h} or {@code 90d}
     * @param scope the name patterns within which the role holds; when absent, the whole site
     */
    public record TokenSpec(
            String name,
            Role role,
            @Nullable String expiresIn,
            @Nullable List<String> scope) {}

    /** The only response that holds the token itself. */
    public record IssuedToken(
            String name, Role role, @Nullable Scope scope, Instant expires, String token) {
        @Override
        public String toString() {
            return "IssuedToken[" + name + "]";
        }
    }

    @Inject
    Database database;

    @Inject
    Clock clock;

    @RequiresRole(Role.ADMIN)
    public Page<ApiToken> list(Actor actor, PageRequest page) {
        Instant now = clock.instant();
        return database.read(em -> page.of(
                        em.createQuery("from ApiTokenRow where name > :after order by name", ApiTokenRow.class)
                                .setParameter("after", page.after()),
                        row -> row.view(now).name())
                .map(row -> row.view(now)));
    }

    @RequiresRole(Role.ADMIN)
    public ApiToken get(Actor actor, String name) {
        return database.read(em -> find(em, name).view(clock.instant()));
    }

    @RequiresRole(Role.ADMIN)
    public IssuedToken create(Actor actor, TokenSpec spec) {
        String name = Names.name("name", spec.name());
        if (spec.role() == null) {
            throw ProblemException.invalid(
                    "role", "Give the token a role, one of: " + Labelled.labels(Role.class) + ".");
        }
        Scope scope = spec.scope() == null ? null : Scope.of(spec.scope());
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        IssuedToken issued = new IssuedToken(
                name, spec.role(), scope, now.plus(lifetime(spec.expiresIn())), TokenAuthenticator.generate());
        database.write(em -> {
            if (em.find(ApiTokenRow.class, name) != null) {
                throw ProblemException.conflict(
                        "There is already a token " + Text.quote(name) + ". Delete it, or choose another name.");
            }
            ApiTokenRow row = new ApiTokenRow(name, issued.token(), issued.role(), scope, actor, now, issued.expires());
            em.persist(row);
            em.persist(new AuditRow(
                            now,
                            actor,
                            "token.create",
                            name,
                            "role " + issued.role().label() + (scope == null ? "" : " within " + scope) + ", expires "
                                    + issued.expires())
                    .withChanges(FieldChange.between(null, row.view(now))));
        });
        return issued;
    }

    @RequiresRole(Role.ADMIN)
    public void delete(Actor actor, String name) {
        database.write(em -> {
            ApiTokenRow row = find(em, name);
            em.remove(row);
            em.persist(new AuditRow(clock.instant(), actor, "token.delete", name, "")
                    .withChanges(FieldChange.between(row.view(clock.instant()), null)));
        });
    }

    /** For the console, which sorts and pages by position. */
    @RequiresRole(Role.ADMIN)
    public ListingPage<ApiToken> page(Actor actor, ListingRequest request) {
        return database.read(em -> new ListingQuery<>(ApiTokenRow.class)
                .column("name", "r.name")
                .column("created", "r.created", "r.name")
                .column("expires", "r.expires", "r.name")
                .usually("name", false)
                .page(em, request)
                .map(row -> row.view(clock.instant())));
    }

    private static ApiTokenRow find(EntityManager em, String name) {
        return Optional.ofNullable(em.find(ApiTokenRow.class, Names.name("name", name)))
                .orElseThrow(() -> ProblemException.notFound("token", name));
    }

    private static Duration lifetime(@Nullable String text) {
        Duration lifetime = text == null ? DEFAULT_LIFETIME : Durations.parse("expiresIn", text);
        if (lifetime.toSeconds() == 0 || lifetime.compareTo(MAX_LIFETIME) > 0) {
            throw ProblemException.invalid(
                    "expiresIn", "Choose a lifetime from 1s to " + Durations.format(MAX_LIFETIME) + ".");
        }
        return lifetime;
    }
}
