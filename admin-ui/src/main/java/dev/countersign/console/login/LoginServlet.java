package dev.countersign.console.login;

import dev.countersign.core.ProblemException;
import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.security.access.TrustedProxies;
import dev.countersign.ejb.security.directory.LoginName;
import dev.countersign.ejb.security.login.Login;
import dev.countersign.ejb.security.login.PasswordAttempt;
import jakarta.inject.Inject;
import jakarta.security.enterprise.SecurityContext;
import jakarta.security.enterprise.authentication.mechanism.http.AuthenticationParameters;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;

/** Shows the login form, and handles its submission. */
@WebServlet(ConsolePaths.LOGIN)
public class LoginServlet extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @Inject
    transient SecurityContext security;

    @Inject
    transient LoginCookie cookie;

    @Inject
    transient LoginPage page;

    @Inject
    transient TrustedProxies proxies;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String notice = request.getParameter("ended") == null
                ? ""
                : "Your login has ended, and the last request was not carried out. Log in again to go on.";
        page.show(
                request,
                response,
                request.getParameter("out") == null ? notice : "You are logged out, in every browser.");
    }

    @Override
    protected void doPost(HttpServletRequest request, HttpServletResponse response) throws IOException {
        PasswordAttempt attempt = new PasswordAttempt(
                LoginName.parse(Objects.toString(request.getParameter("name"), "")),
                Secret.ofText(Objects.toString(request.getParameter("password"), "")),
                proxies.source(request));
        security.authenticate(
                request, response, AuthenticationParameters.withParams().credential(new AttemptCredential(attempt)));
        Optional<Login> login = ConsoleMechanism.login(request);
        if (login.isPresent()) {
            cookie.write(request, response, login.get());
            ConsolePaths.redirect(request, response, ConsolePaths.pageOrHome(request.getParameter("next")));
        } else {
            page.refuse(request, response, ConsoleMechanism.problem(request).orElseGet(LoginServlet::notCalled));
        }
    }

    private static ProblemException notCalled() {
        return ProblemException.unavailable(
                "The application server did not run the login. Switch on Jakarta Security in it.");
    }
}
