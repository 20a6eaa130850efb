package dev.countersign.filter;

import dev.countersign.core.request.SignedRequest;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where a resource method gets its policy from.
 *
 * @param policy the name that its annotation gives, or empty
 * @param parameter the path parameter that holds the name, or empty
 * @param before the resource's path up to that parameter
 */
record ProtectedRoute(String policy, String parameter, String before) {
    static ProtectedRoute of(Class<?> resource, Method method) {
        Countersigned annotation = method.isAnnotationPresent(Countersigned.class)
                ? method.getAnnotation(Countersigned.class)
                : resource.getAnnotation(Countersigned.class);
        if (annotation == null) {
            // No policy has the empty name, so the request is refused.
            return new ProtectedRoute("", "", "");
        }
        String template = Stream.of(resource.getAnnotation(Path.class), method.getAnnotation(Path.class))
                .filter(Objects::nonNull)
                .map(path -> path.value().replaceAll("^/|/$", ""))
                .filter(path -> !path.isEmpty())
                .collect(Collectors.joining("/"));
        Matcher parameter = Pattern.compile("\\{\\s*" + Pattern.quote(annotation.pathParameter()) + "\\s*[:}]")
                .matcher(template);
        return new ProtectedRoute(
                annotation.value(),
                annotation.pathParameter(),
                parameter.find() ? template.substring(0, parameter.start()) : "");
    }

    String policyName(UriInfo uri) {
        return parameter.isEmpty()
                ? policy
                : Objects.requireNonNullElse(uri.getPathParameters().getFirst(parameter), "");
    }

    /** Cuts the raw path, since the container's own view of it is decoded and normalised. */
    SignedRequest within(SignedRequest request, UriInfo uri, String policyName) {
        if (parameter.isEmpty()) {
            return request;
        }
        String base = uri.getBaseUri().getRawPath();
        String prefix = (base.endsWith("/") ? base : base + "/") + before + policyName;
        return request.withServicePath(ServletRequests.after(prefix, request.path()));
    }
}
