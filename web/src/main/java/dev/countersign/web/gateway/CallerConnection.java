package dev.countersign.web.gateway;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import java.util.List;
import java.util.logging.Logger;

/**
 * Hangs up on a caller. Completing a response that broke off would send its last chunk and make it look whole, and the
 * Servlet API has no other way to end one, so this asks the servers that we run on by name.
 */
final class CallerConnection {
    private static final Logger LOG = Logger.getLogger(CallerConnection.class.getName());

    private static final List<String> PAYARA =
            List.of("getUnwrappedCoyoteRequest", "getCoyoteRequest", "getContext", "getConnection", "closeSilently");
    private static final List<String> WILDFLY = List.of("getExchange", "getConnection", "close");

    private CallerConnection() {}

    static void drop(ServletRequest request) {
        if (request instanceof ServletRequestWrapper wrapper) {
            drop(wrapper.getRequest());
        } else if (!follow(request, PAYARA) && !follow(request, WILDFLY)) {
            LOG.warning("An upstream's answer broke off, and this server cannot pass that on. Its caller got a part.");
        }
    }

    private static boolean follow(Object start, List<String> methods) {
        try {
            Object next = start;
            for (String name : methods) {
                next = next.getClass().getMethod(name).invoke(next);
            }
            return true;
        } catch (ReflectiveOperationException | RuntimeException anotherServer) {
            return false;
        }
    }
}
