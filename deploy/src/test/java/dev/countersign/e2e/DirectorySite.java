package dev.countersign.e2e;

import dev.countersign.core.Prerequisites;
import dev.countersign.ejb.security.directory.Slapd;

/** {@link Server#shared}, with the real slapd that it logs in against over TLS. */
public record DirectorySite(Server server, Slapd slapd) {
    private static volatile Slapd running;

    /** Skips the test if slapd is not installed. */
    public static DirectorySite shared() {
        Prerequisites.program("slapd");
        Server server = Server.shared();
        return new DirectorySite(server, running);
    }

    /** Starts slapd, and gives the server its settings. */
    static void configure(Server server) {
        try {
            running = Slapd.start(Server.ROOT.resolve("deploy/target/servers").resolve(Api.unique("slapd")));
        } catch (Exception e) {
            throw new IllegalStateException("slapd did not start", e);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(running::close));
        running.environment().forEach(server::variable);
        server.set("LDAP_SCOPED_GROUPS", "admin shop-* cn=posix,ou=groups," + Slapd.BASE);
    }
}
