package dev.countersign.ejb.operations;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NameCatalogTest {
    @Test
    void theOnlyKeyringIsATicketsDefaultUnlessItIsTheClusterKey(@TempDir Path home) {
        try (TestSite site = new TestSite(home)) {
            NameCatalog catalog = site.get(NameCatalog.class);
            site.get(KeyringService.class).put(ADMIN, "fleet", KeyringSpec.GENERATED);
            assertThat(catalog.defaultKeyring(ADMIN)).contains("fleet");

            Policy cluster = Policy.builder("cluster", SchemeName.JOIN_TOKEN)
                    .keyring("fleet")
                    .build();
            site.get(TrustStore.class).change(ADMIN, edit -> edit.apply(TrustChange.put(cluster)));
            assertThat(catalog.defaultKeyring(ADMIN)).isEmpty();
        }
    }
}
