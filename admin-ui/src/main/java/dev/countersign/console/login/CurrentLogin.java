package dev.countersign.console.login;

import dev.countersign.core.ProblemException;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.TrustedProxies;
import dev.countersign.ejb.security.login.Login;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import jakarta.servlet.http.HttpServletRequest;

/** The login of the current console request. Pages may hide what a role cannot do, but the EJBs enforce the roles. */
@Named
@RequestScoped
public class CurrentLogin {
    @Inject
    HttpServletRequest request;

    @Inject
    TrustedProxies proxies;

    /** What to pass to an EJB. */
    public Actor actor() {
        return login().actor(proxies.source(request));
    }

    public String getName() {
        return login().user();
    }

    public String getRole() {
        return actor().describeRoles();
    }

    /** For the logout form, as its field {@code csrf}. */
    public String getCsrfToken() {
        return login().id();
    }

    private Login login() {
        return ConsoleMechanism.login(request).orElseThrow(() -> ProblemException.unauthenticated("Log in first."));
    }
}
