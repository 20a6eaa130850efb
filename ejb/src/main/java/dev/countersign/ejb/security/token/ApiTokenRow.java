package dev.countersign.ejb.security.token;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.Labelled;
import dev.countersign.core.Scope;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A stored token. It has 256 random bits, so a plain hash is as hard to reverse as a slow one. */
@Entity
@Table(name = "api_token")
public class ApiTokenRow {
    @Id
    private String name;

    @Column(unique = true)
    private String tokenHash;

    /** The role for the whole site, which is all that the first release reads. */
    private String role;

    private @Nullable String scopedRole;
    private Instant created;
    private String createdBy;
    private Instant expires;

    protected ApiTokenRow() {}

    ApiTokenRow(
            String name,
            String token,
            Role role,
            @Nullable Scope scope,
            Actor creator,
            Instant created,
            Instant expires) {
        this.name = name;
        this.tokenHash = hash(token);
        this.role = (scope == null ? role : Role.VIEWER).label();
        this.scopedRole = scope == null ? null : new ScopedRole(role, scope).toString();
        this.created = created;
        this.createdBy = creator.name();
        this.expires = expires;
    }

    static String hash(String token) {
        return Digests.sha256Hex(token.getBytes(UTF_8));
    }

    boolean hasHash(String hash) {
        return tokenHash.equals(hash);
    }

    ApiToken view(Instant now) {
        ScopedRole scoped = scopedRole == null ? null : ScopedRole.parse(scopedRole);
        return new ApiToken(
                name,
                scoped == null ? Labelled.parse(Role.class, "role", role) : scoped.role(),
                scoped == null ? null : scoped.scope(),
                created,
                createdBy,
                expires,
                !now.isBefore(expires));
    }
}
