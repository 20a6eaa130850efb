package dev.countersign.ejb.access;

import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.InvocationContext;

/** Enforces {@link Needs}, for console and API alike. A method without it cannot be called at all. */
public class RoleCheck {
    @AroundInvoke
    Object check(InvocationContext call) throws Exception {
        Needs needs = call.getMethod().getAnnotation(Needs.class);
        Object[] arguments = call.getParameters();
        if (needs == null || arguments.length == 0 || !(arguments[0] instanceof Actor actor)) {
            throw new IllegalStateException(call.getMethod() + " declares no access rule");
        }
        actor.require(needs.value());
        return call.proceed();
    }
}
