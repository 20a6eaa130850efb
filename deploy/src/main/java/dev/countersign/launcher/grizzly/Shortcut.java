package dev.countersign.launcher.grizzly;

import jakarta.servlet.Servlet;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.glassfish.grizzly.http.Method;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.Response;

/**
 * Hands a proxy's plain question straight to the WAR's forward-auth servlet. On the way there Payara would look for
 * constraints, logins and sessions, of which that route has none, and take as long for it as the servlet takes.
 */
final class Shortcut {
    /** Named like the server's loggers, whose lines go to the file and not to the terminal. */
    private static final Logger LOG = Logger.getLogger("Shortcut");

    private static final String SERVLET = "dev.countersign.web.forwardauth.ForwardAuthServlet";
    private static final String ROUTE = "/api/v1/forward-auth";

    private final Servlet servlet;
    private final String contextRoot;
    private final Pattern plainPath;

    Shortcut(Servlet servlet, String contextRoot) {
        this.servlet = servlet;
        this.contextRoot = contextRoot;
        // Nothing in such a path needs decoding or resolving, so Payara would route it to the same servlet.
        plainPath = Pattern.compile(Pattern.quote(contextRoot + ROUTE) + "/\\w[\\w.-]*");
    }

    /** Empty if the WAR is not deployed. By name, since the version of Payara is chosen at run time. */
    static Optional<Shortcut> toDeployedServlet(String contextRoot) {
        try {
            Object web = Class.forName("org.glassfish.internal.api.Globals")
                    .getMethod("get", Class.class)
                    .invoke(null, Class.forName("com.sun.enterprise.web.WebContainer"));
            Object container = web.getClass().getMethod("getEngine").invoke(web);
            for (String child : new String[] {"server", contextRoot, SERVLET}) {
                container = container
                        .getClass()
                        .getMethod("findChild", String.class)
                        .invoke(container, child);
                if (container == null) {
                    return Optional.empty();
                }
            }
            Object servlet = container.getClass().getMethod("getServlet").invoke(container);
            Shortcut shortcut = new Shortcut((Servlet) Objects.requireNonNull(servlet), contextRoot);
            LOG.info("Plain forward-auth questions go straight to their servlet.");
            return Optional.of(shortcut);
        } catch (ReflectiveOperationException | RuntimeException e) {
            LOG.warning("Forward-auth is slower, since its servlet was not found: " + e);
            return Optional.empty();
        }
    }

    /** Any other request is Payara's. */
    boolean takes(Request request) {
        return Method.GET.equals(request.getMethod())
                && plainPath.matcher(request.getRequestURI()).matches()
                && request.getQueryString() == null
                && request.getContentLengthLong() <= 0
                && !request.getRequest().isChunked();
    }

    void serve(Request request, Response response) throws IOException, ServletException {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        // CDI and Jakarta REST find the application by it.
        thread.setContextClassLoader(servlet.getClass().getClassLoader());
        try {
            servlet.service(new BareRequest(request, contextRoot, ROUTE), new BareResponse(response));
        } finally {
            thread.setContextClassLoader(before);
        }
    }
}
