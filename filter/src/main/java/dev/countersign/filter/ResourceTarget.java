package dev.countersign.filter;

import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The resource method that a request was matched to, and the annotations that bear on it.
 *
 * @param parents the resources whose locators led here, the nearest first
 */
record ResourceTarget(Class<?> resource, Method method, List<Class<?>> parents) {

    /** The method, then its class, each followed by what it overrides. */
    Stream<AnnotatedElement> declarations() {
        return Stream.concat(methods(), types(resource));
    }

    /** The nearest one. */
    Optional<Countersigned> annotation() {
        return first(Countersigned.class, declarations())
                .or(() -> parents.stream()
                        .flatMap(parent ->
                                ofLocators(parent).or(() -> first(Countersigned.class, types(parent))).stream())
                        .findFirst());
    }

    /** The path of class and method, without slashes at its ends. */
    String template() {
        return Stream.concat(first(Path.class, types(resource)).stream(), first(Path.class, methods()).stream())
                .map(path -> path.value().replaceAll("^/|/$", ""))
                .filter(path -> !path.isEmpty())
                .collect(Collectors.joining("/"));
    }

    /** The server does not say which locator it took, so every one counts that could have led here. */
    private Optional<Countersigned> ofLocators(Class<?> parent) {
        List<Countersigned> found = types(parent)
                .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                .filter(this::mayLeadHere)
                .map(locator -> locator.getAnnotation(Countersigned.class))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        if (found.size() > 1) {
            throw new IllegalStateException("The locators of " + parent.getName() + " name different policies for "
                    + resource.getName() + ". Give each policy a sub-resource class of its own.");
        }
        return found.stream().findFirst();
    }

    private boolean mayLeadHere(Method locator) {
        Class<?> result = locator.getReturnType();
        return Stream.of(locator.getAnnotations())
                        .noneMatch(one -> one.annotationType().isAnnotationPresent(HttpMethod.class))
                && (result == Class.class
                        || result.isAssignableFrom(resource)
                        || parents.stream().anyMatch(result::isAssignableFrom));
    }

    private Stream<Method> methods() {
        return types(resource)
                .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                .filter(other -> other.getName().equals(method.getName())
                        && Arrays.equals(other.getParameterTypes(), method.getParameterTypes()));
    }

    private static Stream<Class<?>> types(Class<?> type) {
        Stream<Class<?>> above =
                Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
        return Stream.concat(Stream.of(type), above.flatMap(ResourceTarget::types));
    }

    private static <A extends Annotation> Optional<A> first(
            Class<A> kind, Stream<? extends AnnotatedElement> elements) {
        return elements.map(element -> element.getAnnotation(kind))
                .filter(Objects::nonNull)
                .findFirst();
    }
}
