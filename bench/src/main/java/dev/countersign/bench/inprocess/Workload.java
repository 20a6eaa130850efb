package dev.countersign.bench.inprocess;

import dev.countersign.core.policy.SchemeName;

/** What is sent, and to how large a site. */
public enum Workload {
    RFC9421_HMAC(SchemeName.RFC9421, 10, 0),
    RFC9421_ED25519(SchemeName.RFC9421, 10, 0),
    WORKLOAD_TOKEN(SchemeName.RFC9421, 10, 0),
    HMAC_HEADERS(SchemeName.HMAC_HEADERS, 10, 0),
    FORGED_HMAC_HEADERS(SchemeName.HMAC_HEADERS, 10, 0),
    LARGE_FLEET_HMAC(SchemeName.RFC9421, 10_000, 3_000_000),
    LARGE_FLEET_ED25519(SchemeName.RFC9421, 10_000, 3_000_000);

    final SchemeName scheme;
    final int nodes;
    final int liveNonces;

    Workload(SchemeName scheme, int nodes, int liveNonces) {
        this.scheme = scheme;
        this.nodes = nodes;
        this.liveNonces = liveNonces;
    }

    boolean usesKeys() {
        return this == RFC9421_ED25519 || this == WORKLOAD_TOKEN || this == LARGE_FLEET_ED25519;
    }
}
