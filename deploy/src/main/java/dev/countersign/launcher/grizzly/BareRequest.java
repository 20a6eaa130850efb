package dev.countersign.launcher.grizzly;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.glassfish.grizzly.http.server.Request;
import org.jspecify.annotations.Nullable;

/** The line, headers and addresses of a request that the {@link Shortcut} took. Payara passes on the same values. */
final class BareRequest extends HttpServletRequestWrapper {
    private static final HttpServletRequest REST = Unsupported.all(HttpServletRequest.class);

    private final Request request;
    private final String contextRoot;
    private final String route;

    BareRequest(Request request, String contextRoot, String route) {
        super(REST);
        this.request = request;
        this.contextRoot = contextRoot;
        this.route = route;
    }

    @Override
    public String getMethod() {
        return request.getMethod().getMethodString();
    }

    @Override
    public String getScheme() {
        return request.getScheme();
    }

    @Override
    public String getServerName() {
        return request.getServerName();
    }

    @Override
    public int getServerPort() {
        return request.getServerPort();
    }

    @Override
    public String getRemoteAddr() {
        return request.getRemoteAddr();
    }

    @Override
    public String getRequestURI() {
        return request.getRequestURI();
    }

    @Override
    public String getContextPath() {
        return contextRoot;
    }

    @Override
    public String getPathInfo() {
        return getRequestURI().substring(contextRoot.length() + route.length());
    }

    @Override
    public @Nullable String getQueryString() {
        return request.getQueryString();
    }

    @Override
    public Enumeration<String> getHeaderNames() {
        return enumeration(request.getHeaderNames());
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
        return enumeration(request.getHeaders(name));
    }

    private static Enumeration<String> enumeration(Iterable<String> items) {
        List<String> list = new ArrayList<>();
        items.forEach(list::add);
        return Collections.enumeration(list);
    }
}
