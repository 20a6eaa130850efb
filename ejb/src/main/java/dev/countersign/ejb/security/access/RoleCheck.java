package dev.countersign.ejb.security.access;

import dev.countersign.core.Scope;
import dev.countersign.core.trust.ScopeRules;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.InvocationContext;
import java.util.List;

/**
 * Enforces {@link RequiresRole}, for console and API alike. A method without it cannot be called at all. Where the role holds only
 * within scopes, the method gets an actor that is limited to them, and {@code TrustEdit} checks each of that actor's changes.
 */
public class RoleCheck {
    @AroundInvoke
    Object check(InvocationContext call) throws Exception {
        RequiresRole needs = call.getMethod().getAnnotation(RequiresRole.class);
        Object[] arguments = call.getParameters();
        if (needs == null || arguments.length == 0 || !(arguments[0] instanceof Actor actor)) {
            throw new IllegalStateException(call.getMethod() + " declares no access rule");
        }
        List<Scope> scopes = actor.scopesOf(needs.value());
        if (actor.role().includes(needs.value()) || scopes.isEmpty() || needs.scoped() == Scoped.NEVER) {
            actor.require(needs.value());
        } else {
            if (needs.scoped() == Scoped.BY_NAME) {
                ScopeRules.governing(scopes, (String) arguments[1]);
            }
            arguments[0] = actor.limitedTo(scopes);
            call.setParameters(arguments);
        }
        return call.proceed();
    }
}
