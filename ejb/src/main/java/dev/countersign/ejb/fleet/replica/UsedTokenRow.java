package dev.countersign.ejb.fleet.replica;

import dev.countersign.core.joinrule.Workload;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** Ties a platform's token to the replica that first used it, until the token expires. */
@Entity
@Table(name = "used_platform_token")
public class UsedTokenRow {
    @Id
    String hash;

    String replica;
    String ruleName;
    /** See {@link Workload#identity}. */
    String workload;

    Instant expires;

    protected UsedTokenRow() {}

    UsedTokenRow(Workload proven, String replica) {
        this.hash = proven.tokenHash();
        this.replica = replica;
        this.ruleName = proven.rule().name();
        this.workload = proven.identity();
        // Some tokens practically never expire, and the column's range is narrower than an Instant's.
        this.expires = Collections.min(List.of(proven.tokenExpires(), Instant.parse("9999-01-01T00:00:00Z")));
    }
}
