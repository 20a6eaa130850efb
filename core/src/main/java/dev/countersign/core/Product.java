package dev.countersign.core;

/** Facts about this build of Countersign. */
public final class Product {
    /** The version in {@code pom.xml}. It is a constant because an application that repackages our jars drops their manifests. */
    public static final String VERSION = "1.0.0";

    private Product() {}
}
