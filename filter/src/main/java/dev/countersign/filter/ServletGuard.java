package dev.countersign.filter;

import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.guard.Decision;
import dev.countersign.guard.Guard;
import dev.countersign.guard.Protection;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Applies a {@link Guard} to servlet requests, for the servlet filter and the Spring Boot starter. */
public final class ServletGuard {
    private static final String PASSED = Passed.class.getName();

    private final Protection protection;

    /** The policy under which a request passed. It outlasts forwards, error pages and asynchronous dispatches. */
    private record Passed(String policy, @Nullable Caller caller) {}

    public ServletGuard(Protection protection) {
        this.protection = protection;
    }

    /**
     * Verifies a request, and either answers it or passes it down the chain.
     *
     * @param roles the caller needs one of them, unless this is null
     */
    public void verify(
            String policy,
            @Nullable Set<String> roles,
            HttpServletRequest request,
            HttpServletResponse response,
            FilterChain chain)
            throws IOException, ServletException {
        LazyBody body = new LazyBody(request);
        Decision decision;
        try {
            decision = new Guard(protection, roles)
                    .check(unused -> head(request), policy, request.getContentLengthLong(), body);
        } catch (IOException brokenOff) {
            incompleteBody(response);
            return;
        }
        if (decision.refusal().isPresent()) {
            ServletRequests.refuse(decision, response);
        } else if (decision.request().body().length() == 0 && body.opened && FormData.parsedByContainer(request)) {
            decision.close();
            incompleteBody(response);
        } else {
            decision.responseHeaders().forEach(response::setHeader);
            request.setAttribute(PASSED, new Passed(policy, decision.caller()));
            if (body.opened || decision.caller() != null) {
                new CheckedRequest(request, response, decision, protection.bodyBudget()).passTo(chain);
            } else {
                // Nothing was read or proven, so the container can still stream and parse the body.
                decision.close();
                chain.doFilter(request, response);
            }
        }
    }

    /** Whether a request passed under this policy earlier, and its caller has a role. If not, this answers 403. */
    public boolean requireVerified(
            String policy, @Nullable Set<String> roles, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        String detail = "The request reached a protected resource from a route that is not under this policy, as by a"
                + " forward, or by a mapping that depends on the body. Put that route under the policy too.";
        if (request.getAttribute(PASSED) instanceof Passed passed
                && passed.policy().equals(policy)) {
            String role = passed.caller() == null ? null : passed.caller().role();
            if (roles == null || (role != null && roles.contains(role))) {
                return true;
            }
            detail = "The resource needs a proven caller with one of the roles " + new TreeSet<>(roles) + ".";
        }
        Decision refused = new Guard(protection).forbid(head(request), policy, detail);
        // An include cannot set the status, and its page may be using the writer.
        if (request.getDispatcherType() != DispatcherType.INCLUDE && !response.isCommitted()) {
            response.reset();
            ServletRequests.refuse(refused, response);
        }
        return false;
    }

    /** Reads the container's own request, since a wrapper may take the path or the source from any caller's headers. */
    private SignedRequest head(HttpServletRequest request) {
        ServletRequest original = request;
        while (original instanceof ServletRequestWrapper wrapper) {
            original = wrapper.getRequest();
        }
        return ServletRequests.head((HttpServletRequest) original, protection.trustedProxies());
    }

    private static void incompleteBody(HttpServletResponse response) throws IOException {
        RefusalResponse refusal = RefusalResponse.INCOMPLETE_BODY;
        response.setStatus(refusal.status());
        response.setContentType(refusal.contentType());
        response.getOutputStream().write(refusal.body());
    }

    /** Opens the request's stream at the first read, since a container parses no form once that is open. */
    private static final class LazyBody extends InputStream {
        private final ServletRequest request;
        private boolean opened;

        LazyBody(ServletRequest request) {
            this.request = request;
        }

        @Override
        public int read() throws IOException {
            opened = true;
            return request.getInputStream().read();
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            opened = true;
            return request.getInputStream().read(bytes, offset, length);
        }
    }
}
