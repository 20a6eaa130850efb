package dev.countersign.launcher.grizzly;

import java.lang.reflect.Proxy;

/** What a bare request or response wraps, so that a servlet which asks for more fails instead of getting a default. */
final class Unsupported {
    private Unsupported() {}

    static <T> T all(Class<T> type) {
        return type.cast(
                Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    throw new UnsupportedOperationException(method.getName() + " needs the servlet container");
                }));
    }
}
