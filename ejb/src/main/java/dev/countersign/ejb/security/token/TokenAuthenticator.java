package dev.countersign.ejb.security.token;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.LocalAdmin;
import dev.countersign.ejb.security.access.Role;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Finds the actor of a bearer token. It queries the database, so a deleted token stops working at once everywhere. */
@ApplicationScoped
public class TokenAuthenticator {
    /** Lets secret scanners recognise a token. */
    private static final String PREFIX = "cst_";

    private static final Pattern FORM = Pattern.compile(PREFIX + "[\\w-]{43}");

    @Inject
    LocalAdmin localAdmin;

    @Inject
    Database database;

    @Inject
    TokenCache cache;

    @Inject
    Clock clock;

    static String generate() {
        return PREFIX + Base64.getUrlEncoder().withoutPadding().encodeToString(Digests.random(32));
    }

    public Optional<Actor> authenticate(String token, String source) {
        return authenticate(token, source, this::stored);
    }

    /** As {@link #authenticate}, but by the last known tokens while the database is down. */
    public Optional<Actor> authenticateDespiteOutage(String token, String source) {
        try {
            if (cache.databaseAnswers()) {
                return authenticate(token, source);
            }
        } catch (ProblemException e) {
            if (e.kind() != ProblemException.Kind.UNAVAILABLE) {
                throw e;
            }
        }
        return authenticate(token, source, cache::find);
    }

    private List<ApiTokenRow> stored(String token) {
        return database.read(em -> em.createQuery("from ApiTokenRow where tokenHash = :hash", ApiTokenRow.class)
                .setParameter("hash", ApiTokenRow.hash(token))
                .getResultList());
    }

    private Optional<Actor> authenticate(String token, String source, Function<String, List<ApiTokenRow>> rows) {
        if (localAdmin.hasToken(token)) {
            return Optional.of(new Actor(LocalAdmin.NAME, Role.ADMIN, source));
        }
        if (!FORM.matcher(token).matches()) {
            return Optional.empty();
        }
        return rows.apply(token).stream()
                .map(row -> row.view(clock.instant()))
                .filter(known -> !known.expired())
                .map(known -> known.actor(source))
                .findFirst();
    }
}
