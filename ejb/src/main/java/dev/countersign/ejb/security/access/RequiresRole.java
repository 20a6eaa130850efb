package dev.countersign.ejb.security.access;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The least role that may call an EJB's method, whose first parameter is the {@link Actor}. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface RequiresRole {
    Role value();

    /** Whether the role suffices within a scope. It says nothing for {@code viewer}, which every actor has for the whole site. */
    Scoped scoped() default Scoped.NEVER;
}
