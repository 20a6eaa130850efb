package dev.countersign.console.login;

import jakarta.security.auth.message.AuthException;
import jakarta.security.auth.message.AuthStatus;
import jakarta.security.auth.message.MessageInfo;
import jakarta.security.auth.message.MessagePolicy;
import jakarta.security.auth.message.callback.CallerPrincipalCallback;
import jakarta.security.auth.message.config.AuthConfigFactory;
import jakarta.security.auth.message.config.AuthConfigProvider;
import jakarta.security.auth.message.config.ServerAuthConfig;
import jakarta.security.auth.message.config.ServerAuthContext;
import jakarta.security.auth.message.module.ServerAuthModule;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.annotation.WebListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.security.Principal;
import java.util.Map;
import java.util.Objects;
import javax.security.auth.Subject;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.CallbackHandler;
import javax.security.auth.callback.UnsupportedCallbackException;
import org.jspecify.annotations.Nullable;

/**
 * Lets only the console's requests into Jakarta Security. To reach {@link ConsoleMechanism}, which ignores all others,
 * Payara makes two JNDI look-ups for each request, and those cost more than verifying it.
 */
final class ConsoleOnlyModule implements ServerAuthModule {
    private static final String LAYER = "HttpServlet";

    /** Runs after the server has registered its own module, and puts this one in front of it. */
    @WebListener
    public static class Installer implements ServletContextListener {
        @Override
        public void contextInitialized(ServletContextEvent event) {
            ServletContext application = event.getServletContext();
            if (!application.getServerInfo().startsWith("Payara")) {
                return;
            }
            String id = application.getVirtualServerName() + " " + application.getContextPath();
            AuthConfigFactory factory = AuthConfigFactory.getFactory();
            AuthConfigProvider security = factory.getConfigProvider(LAYER, id, null);
            if (security != null) {
                // The server removes whatever is registered under this id when the application stops.
                factory.registerServerAuthModule(new ConsoleOnlyModule(security, id), application);
            }
        }
    }

    private final AuthConfigProvider security;
    private final String applicationId;
    private volatile @Nullable CallbackHandler container;

    private ConsoleOnlyModule(AuthConfigProvider security, String applicationId) {
        this.security = security;
        this.applicationId = applicationId;
    }

    @Override
    public void initialize(
            MessagePolicy request, MessagePolicy response, CallbackHandler handler, Map<String, Object> options) {
        container = handler;
    }

    @Override
    public Class<?>[] getSupportedMessageTypes() {
        return new Class<?>[] {HttpServletRequest.class, HttpServletResponse.class};
    }

    @Override
    public AuthStatus validateRequest(MessageInfo message, Subject client, Subject service) throws AuthException {
        if (usesLogin(message)) {
            return security(message).validateRequest(message, client, service);
        }
        try {
            Objects.requireNonNull(container)
                    .handle(new Callback[] {new CallerPrincipalCallback(client, (Principal) null)});
            return AuthStatus.SUCCESS;
        } catch (IOException | UnsupportedCallbackException e) {
            throw new AuthException("The server did not take the request as anonymous", e);
        }
    }

    @Override
    public AuthStatus secureResponse(MessageInfo message, Subject service) throws AuthException {
        return usesLogin(message) ? security(message).secureResponse(message, service) : AuthStatus.SEND_SUCCESS;
    }

    @Override
    public void cleanSubject(MessageInfo message, Subject subject) throws AuthException {
        security(message).cleanSubject(message, subject);
    }

    private static boolean usesLogin(MessageInfo message) {
        return ConsolePaths.usesLogin((HttpServletRequest) message.getRequestMessage());
    }

    private ServerAuthContext security(MessageInfo message) throws AuthException {
        ServerAuthConfig config = security.getServerAuthConfig(LAYER, applicationId, container);
        return config.getAuthContext(config.getAuthContextID(message), null, Map.of());
    }
}
