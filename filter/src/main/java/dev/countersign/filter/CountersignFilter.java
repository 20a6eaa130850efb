package dev.countersign.filter;

import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Caller;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.core.verify.Verdict;
import dev.countersign.guard.Decision;
import dev.countersign.guard.Guard;
import dev.countersign.guard.Protection;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Instance;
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
import jakarta.ws.rs.core.UriInfo;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Verifies every request to a {@link Countersigned} resource before its body is parsed. The resource finds the
 * {@link Caller} as the user principal of its {@code SecurityContext}.
 *
 * <p>It sees every request and looks for the annotation itself. A name binding would silently leave out sub-resources, and
 * classes whose {@code Path} is on an interface.
 */
@Provider
@Dependent
@Priority(Priorities.AUTHENTICATION)
public class CountersignFilter implements ContainerRequestFilter, ContainerResponseFilter {
    private static final String REJECTION_ID = CountersignFilter.class.getName() + ".rejection";

    private final Map<ResourceTarget, Optional<ProtectedRoute>> routes = new ConcurrentHashMap<>();

    private volatile @Nullable Protection found;

    @Inject
    Instance<Protection> beans;

    @Inject
    Instance<HttpServletRequest> requests;

    // Payara 7 sometimes leaves these two empty, so each has a second source.
    @Context
    @Nullable
    HttpServletRequest servlet;

    @Context
    @Nullable
    ResourceInfo resource;

    @Override
    public void filter(ContainerRequestContext context) {
        ProtectedRoute route = routes.computeIfAbsent(target(context.getUriInfo()), this::route)
                .orElse(null);
        if (route == null) {
            return;
        }
        Protection protection = protection();
        String policy = route.policyName(context.getUriInfo());
        SignedRequest head = route.within(
                ServletRequests.head(servlet(), protection.trustedProxies()), context.getUriInfo(), policy);
        Decision decision;
        try {
            decision = new Guard(protection, route.roles())
                    .check(unused -> head, policy, servlet().getContentLengthLong(), context.getEntityStream());
        } catch (IOException brokenOff) {
            RefusalResponse refusal = RefusalResponse.INCOMPLETE_BODY;
            context.abortWith(Response.status(refusal.status())
                    .type(refusal.contentType())
                    .entity(refusal.body())
                    .build());
            return;
        }
        if (decision.memory() != null) {
            ProtectionListener.closeAtEnd(servlet(), decision);
        }
        decision.refusal()
                .ifPresentOrElse(refusal -> refuse(context, decision, refusal), () -> passOn(context, decision));
    }

    private ResourceTarget target(UriInfo uri) {
        List<Object> matched = uri.getMatchedResources();
        List<Class<?>> parents = matched.size() < 2
                ? List.of()
                : matched.stream()
                        .skip(1)
                        .<Class<?>>map(Object::getClass)
                        .distinct()
                        .toList();
        // Jersey's UriInfo is its ResourceInfo too.
        ResourceInfo info = resource != null ? resource : (ResourceInfo) uri;
        return new ResourceTarget(info.getResourceClass(), info.getResourceMethod(), parents);
    }

    private HttpServletRequest servlet() {
        return servlet != null ? servlet : requests.get();
    }

    private Optional<ProtectedRoute> route(ResourceTarget target) {
        return ProtectedRoute.of(
                target,
                CountersignInitializer.Uses.in(servlet().getServletContext()).ofApplication());
    }

    private Protection protection() {
        Protection protection = found;
        if (protection == null) {
            protection = ProtectionListener.find(beans, servlet().getServletContext());
            found = protection;
        }
        return protection;
    }

    private static void refuse(ContainerRequestContext context, Decision decision, RefusalResponse refusal) {
        Response.ResponseBuilder response = Response.status(refusal.status()).entity(refusal.body());
        decision.responseHeaders().forEach(response::header);
        context.abortWith(response.build());
    }

    private static void passOn(ContainerRequestContext context, Decision decision) {
        Verdict verdict = decision.verdict();
        if (decision.rejectionId() != null) {
            context.setProperty(REJECTION_ID, decision.rejectionId());
        }
        context.setEntityStream(decision.body());
        long length = verdict.body().length();
        if (length != decision.request().body().length() && context.getLength() >= 0) {
            context.getHeaders().putSingle(HttpHeaders.CONTENT_LENGTH, Long.toString(length));
        }
        Caller caller = decision.caller();
        context.setSecurityContext(
                new CallerSecurityContext(caller, decision.request().proto().equals("https")));
        if (caller != null) {
            context.setProperty(CallerDecorator.CALLER, caller);
        }
    }

    @Override
    public void filter(ContainerRequestContext request, ContainerResponseContext response) {
        Object id = request.getProperty(REJECTION_ID);
        if (id != null) {
            response.getHeaders().putSingle(RefusalResponse.ID_HEADER, id);
        }
    }
}
