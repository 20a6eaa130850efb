package dev.countersign.e2e;

import dev.countersign.filter.Countersigned;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Application;
import java.util.Set;

/** An application for {@link ExampleIT} that lists its classes without the filter, and protects single methods. */
@ApplicationPath("/")
public class ListingApplication extends Application {
    @Override
    public Set<Class<?>> getClasses() {
        return Set.of(Reports.class, Ledger.class);
    }

    @Path("ledger")
    public interface LedgerApi {
        @GET
        String total();

        @Path("entries")
        Entries entries();
    }

    /** Its paths are on an interface, as generated code has them. */
    @Countersigned("reports")
    public static class Ledger implements LedgerApi {
        @Override
        public String total() {
            return "total";
        }

        @Override
        public Entries entries() {
            return new Entries();
        }
    }

    public static class Entries {
        @GET
        public String list() {
            return "entries";
        }
    }

    @Path("reports")
    public static class Reports {
        @GET
        public String open() {
            return "open";
        }

        @GET
        @Path("signed")
        @Countersigned("reports")
        @PermitAll
        public String signed() {
            return "signed";
        }

        @GET
        @Path("audit")
        @Countersigned("reports")
        @RolesAllowed("auditor")
        public String audit() {
            return "audit";
        }
    }
}
