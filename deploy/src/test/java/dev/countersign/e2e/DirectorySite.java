package dev.countersign.e2e;

import dev.countersign.ejb.security.directory.Slapd;

/** A server that logs in against a real slapd over TLS, shared by the tests that need one. It trusts 127.0.0.1 as a proxy. */
public record DirectorySite(Server server, Slapd slapd) {
    private static DirectorySite shared;

    public static synchronized DirectorySite shared() throws Exception {
        if (shared == null) {
            Slapd slapd =
                    Slapd.start(Server.ROOT.resolve("deploy/target/servers").resolve(Api.unique("slapd")));
            Runtime.getRuntime().addShutdownHook(new Thread(slapd::close));
            Server server = new Server("directory")
                    .set("TRUSTED_PROXIES", "127.0.0.1")
                    .set("LDAP_SCOPED_GROUPS", "admin shop-* cn=posix,ou=groups," + Slapd.BASE);
            slapd.environment().forEach((name, value) -> server.set(name.replace("COUNTERSIGN_", ""), value));
            shared = new DirectorySite(server.start(), slapd);
        }
        return shared;
    }
}
