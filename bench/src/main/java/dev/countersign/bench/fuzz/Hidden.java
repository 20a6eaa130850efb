package dev.countersign.bench.fuzz;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;

/** A static method that is not public, so that no class need be opened for the fuzzer's sake. */
record Hidden(Method method) {
    /** The class is named from {@code dev.countersign} on. */
    static Hidden method(String className, String name) {
        try {
            Method method = Arrays.stream(
                            Class.forName("dev.countersign." + className).getDeclaredMethods())
                    .filter(declared -> declared.getName().equals(name))
                    .findFirst()
                    .orElseThrow();
            method.setAccessible(true);
            return new Hidden(method);
        } catch (ClassNotFoundException e) {
            throw new IllegalArgumentException(e);
        }
    }

    void call(Object... arguments) {
        try {
            method.invoke(null, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }
}
