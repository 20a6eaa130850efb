package dev.countersign.web.access;

import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.security.directory.DirectoryReport;
import dev.countersign.ejb.security.login.LiveLogin;
import dev.countersign.ejb.security.login.LoginAdministration;
import dev.countersign.ejb.security.login.Logout;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Routes that check the directory and list and end users' logins. A name goes in the body, as it may hold a backslash. */
@Path("v1/admin/logins")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class LoginResource {
    /** The user that a request is about. */
    public record UserName(@Nullable String user) {
        String text() {
            return Objects.toString(user, "");
        }
    }

    /** The user whose logins end. With {@code force}, the name need not have logged in at this site. */
    public record Ending(@Nullable String user, boolean force) {}

    @Inject
    LoginAdministration logins;

    @Inject
    BearerActor bearer;

    @POST
    @Path("check")
    public DirectoryReport check(UserName name) {
        return logins.checkDirectory(bearer.actor(), name.text());
    }

    @POST
    @Path("end")
    public Logout end(Ending ending) {
        return logins.logOut(bearer.actor(), Objects.toString(ending.user(), ""), ending.force());
    }

    @GET
    public Page<LiveLogin> live() {
        return new Page<>(logins.live(bearer.actor()), null);
    }
}
