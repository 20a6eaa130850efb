package dev.countersign.bench.fuzz;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;

/** A static method or a constructor that is not public, so that no class need be opened for the fuzzer's sake. */
record Hidden(Executable code) {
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

    static Hidden constructor(String className) {
        try {
            Constructor<?> constructor =
                    Class.forName("dev.countersign." + className).getDeclaredConstructors()[0];
            constructor.setAccessible(true);
            return new Hidden(constructor);
        } catch (ClassNotFoundException e) {
            throw new IllegalArgumentException(e);
        }
    }

    Object call(Object... arguments) {
        try {
            return code instanceof Method method
                    ? method.invoke(null, arguments)
                    : ((Constructor<?>) code).newInstance(arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
