package example.orders;

import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.SecurityContext;
import java.security.Principal;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

@Path("orders")
@Produces(MediaType.TEXT_PLAIN)
public class OrdersResource {
    private static final Queue<String> ORDERS = new ConcurrentLinkedQueue<>();

    @POST
    public String place(String item, @Context SecurityContext security) {
        ORDERS.add(item);
        // There is no principal when a policy that does not enforce has let the request through.
        Principal caller = security.getUserPrincipal();
        return (caller == null ? "Someone" : caller.getName()) + " ordered " + item;
    }

    @DELETE
    @RolesAllowed("admin")
    public void cancelAll() {
        ORDERS.clear();
    }
}
