package dev.countersign.console.login;

import dev.countersign.core.ProblemException;
import dev.countersign.ejb.security.login.Login;
import dev.countersign.ejb.security.login.LoginSessions;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.security.enterprise.AuthenticationStatus;
import jakarta.security.enterprise.authentication.mechanism.http.HttpAuthenticationMechanism;
import jakarta.security.enterprise.authentication.mechanism.http.HttpMessageContext;
import jakarta.security.enterprise.identitystore.CredentialValidationResult;
import jakarta.security.enterprise.identitystore.IdentityStoreHandler;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Optional;
import java.util.Set;

/**
 * Authenticates a console request from a password or from the cookie, and puts the {@link Login} or the problem on the
 * request. {@link ConsoleFilter} refuses requests that have no login.
 */
@ApplicationScoped
public class ConsoleMechanism implements HttpAuthenticationMechanism {
    private static final String OUTCOME = ConsoleMechanism.class.getName();

    @Inject
    IdentityStoreHandler stores;

    @Inject
    LoginSessions logins;

    @Inject
    LoginCookie cookie;

    static Optional<Login> login(ServletRequest request) {
        return request.getAttribute(OUTCOME) instanceof Login login ? Optional.of(login) : Optional.empty();
    }

    static Optional<ProblemException> problem(ServletRequest request) {
        return request.getAttribute(OUTCOME) instanceof ProblemException problem
                ? Optional.of(problem)
                : Optional.empty();
    }

    @Override
    public AuthenticationStatus validateRequest(
            HttpServletRequest request, HttpServletResponse response, HttpMessageContext context) {
        if (!ConsolePaths.usesLogin(request)) {
            return context.doNothing();
        }
        try {
            Optional<Login> login = identify(request, context);
            request.setAttribute(OUTCOME, login.orElse(null));
            return login.map(known -> context.notifyContainerAboutLogin(
                            known.user(), Set.of(known.role().label())))
                    .orElseGet(context::doNothing);
        } catch (ProblemException e) {
            request.setAttribute(OUTCOME, e);
            return context.doNothing();
        }
    }

    private Optional<Login> identify(HttpServletRequest request, HttpMessageContext context) {
        if (context.getAuthParameters().getCredential() instanceof AttemptCredential typed) {
            CredentialValidationResult result = stores.validate(typed);
            if (result.getStatus() != CredentialValidationResult.Status.VALID) {
                throw ProblemException.unauthenticated("The name or the password is wrong.");
            }
            return Optional.of(logins.start(((PasswordStore.Checked) result.getCallerPrincipal()).actor));
        }
        // The form asks for a password whatever cookie comes with it.
        return ConsolePaths.of(request).equals(ConsolePaths.LOGIN)
                ? Optional.empty()
                : cookie.read(request).flatMap(logins::open);
    }
}
