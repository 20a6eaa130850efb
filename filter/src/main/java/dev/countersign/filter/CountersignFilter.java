package dev.countersign.filter;

import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Refusal;
import dev.countersign.core.verify.Verdict;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ContainerResponseFilter;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Verifies every request to a {@link Countersigned} resource before its body is parsed. The resource finds the
 * {@link Caller} as the user principal of its {@code SecurityContext}. An application that lists its classes must list
 * this one.
 */
@Provider
@Countersigned
@Dependent
@Priority(Priorities.AUTHENTICATION)
public class CountersignFilter implements ContainerRequestFilter, ContainerResponseFilter {
    private static final String REJECTION_ID = CountersignFilter.class.getName() + ".rejection";

    private record Target(Class<?> resource, Method method) {}

    private final Map<Target, ProtectedRoute> routes = new ConcurrentHashMap<>();

    @Inject
    Protection protection;

    @Context
    HttpServletRequest servlet;

    @Context
    ResourceInfo resource;

    @Override
    public void filter(ContainerRequestContext context) {
        ProtectedRoute route = routes.computeIfAbsent(
                new Target(resource.getResourceClass(), resource.getResourceMethod()),
                target -> ProtectedRoute.of(target.resource(), target.method()));
        String policy = route.policyName(context.getUriInfo());
        SignedRequest head =
                route.within(ServletRequests.head(servlet, protection.trustedProxies()), context.getUriInfo(), policy);
        Guard.Outcome outcome;
        try {
            outcome = new Guard(protection)
                    .check(unused -> head, policy, servlet.getContentLengthLong(), context.getEntityStream());
        } catch (IOException brokenOff) {
            context.abortWith(Response.status(Response.Status.BAD_REQUEST)
                    .type("application/problem+json")
                    .entity("{\"title\":\"Bad Request\",\"status\":400,\"detail\":\"The body did not arrive whole.\"}")
                    .build());
            return;
        }
        outcome.refusal().ifPresentOrElse(context::abortWith, () -> passOn(context, outcome));
    }

    private static void passOn(ContainerRequestContext context, Guard.Outcome outcome) {
        Verdict verdict = outcome.verdict();
        if (outcome.rejectionId() != null) {
            context.setProperty(REJECTION_ID, outcome.rejectionId());
        }
        context.setEntityStream(outcome.body());
        long length = verdict.body().length();
        if (length != outcome.request().body().length() && context.getLength() >= 0) {
            context.getHeaders().putSingle(HttpHeaders.CONTENT_LENGTH, Long.toString(length));
        }
        context.setSecurityContext(new CallerSecurityContext(
                verdict instanceof Verdict.Accepted accepted ? accepted.caller() : null,
                outcome.request().proto().equals("https")));
    }

    @Override
    public void filter(ContainerRequestContext request, ContainerResponseContext response) {
        Object id = request.getProperty(REJECTION_ID);
        if (id != null) {
            response.getHeaders().putSingle(Refusal.ID_HEADER, id);
        }
    }
}
