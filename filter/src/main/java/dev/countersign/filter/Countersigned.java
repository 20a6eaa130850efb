package dev.countersign.filter;

import jakarta.ws.rs.NameBinding;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Puts a resource class or method behind a policy. Give the policy's name, or the path parameter that holds it. A
 * method's annotation outranks its class's.
 */
@NameBinding
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Countersigned {
    /** The policy's name. Exempt routes are then paths after the context root. */
    String value() default "";

    /** A parameter that is a whole segment of the resource's path. Exempt routes are then paths after that segment. */
    String pathParameter() default "";
}
