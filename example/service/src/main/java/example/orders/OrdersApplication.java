package example.orders;

import dev.countersign.filter.Countersigned;
import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;

@ApplicationPath("/")
@Countersigned("orders")
public class OrdersApplication extends Application {}
