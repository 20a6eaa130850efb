package dev.countersign.console.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.ProblemException;
import dev.countersign.ejb.security.access.TrustedProxies;
import dev.countersign.ejb.security.login.Login;
import dev.countersign.ejb.security.login.LoginSessions;
import jakarta.inject.Inject;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebFilter;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;

/** Guards every request to the console: its origin, its login, and the session that holds the state of its views. */
@WebFilter(ConsolePaths.ROOT + "/*")
public class ConsoleFilter extends HttpFilter {
    private static final long serialVersionUID = 1L;
    private static final String SESSION_OWNER = ConsoleFilter.class.getName();

    @Inject
    transient LoginCookie cookie;

    @Inject
    transient LoginPage page;

    @Inject
    transient LoginSessions logins;

    @Inject
    transient TrustedProxies proxies;

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse plain, FilterChain chain)
            throws IOException, ServletException {
        HttpServletResponse response = new ConsoleHeaders(request, plain);
        Optional<Login> login = ConsoleMechanism.login(request);
        if (isForged(request)) {
            page.refuse(
                    request,
                    response,
                    ProblemException.forbidden(
                            "That request came from another site, and was refused. A proxy in front of the console must pass the Host header on."));
        } else if (!ConsolePaths.usesLogin(request) || ConsolePaths.of(request).equals(ConsolePaths.LOGIN)) {
            chain.doFilter(request, response);
        } else if (login.isPresent()) {
            bindSession(request, login.get());
            if (!isSelfRefresh(request) && !ConsolePaths.of(request).equals(ConsolePaths.LOGOUT)) {
                cookie.write(request, response, login.get());
            }
            chain.doFilter(request, response);
        } else {
            turnAway(request, response);
        }
    }

    private boolean isForged(HttpServletRequest request) {
        String host =
                proxies.forwarded(request, "X-Forwarded-Host").orElse(Objects.toString(request.getHeader("Host"), ""));
        return CrossOrigin.isForged(
                request.getMethod(), request.getHeader("Sec-Fetch-Site"), request.getHeader("Origin"), host);
    }

    /** A session serves one login. One that was planted in the browser, or left by someone else, is replaced. */
    private void bindSession(HttpServletRequest request, Login login) {
        HttpSession session = request.getSession(false);
        if (session != null && login.id().equals(session.getAttribute(SESSION_OWNER))) {
            return;
        }
        if (session != null) {
            session.invalidate();
        }
        HttpSession fresh = request.getSession(true);
        fresh.setAttribute(SESSION_OWNER, login.id());
        fresh.setMaxInactiveInterval(
                (int) Math.min(Integer.MAX_VALUE, logins.idleTimeout().toSeconds()));
    }

    /** A page's own refresh, by a component whose id ends in "poll", does not count as user activity. */
    private static boolean isSelfRefresh(HttpServletRequest request) {
        return isAjax(request)
                && Objects.toString(request.getParameter("jakarta.faces.source"), "")
                        .toLowerCase(Locale.ROOT)
                        .endsWith("poll");
    }

    private static boolean isAjax(HttpServletRequest request) {
        return "partial/ajax".equals(request.getHeader("Faces-Request"));
    }

    private void turnAway(HttpServletRequest request, HttpServletResponse response) throws IOException {
        Optional<ProblemException> problem = ConsoleMechanism.problem(request);
        if (problem.isPresent()) {
            page.refuse(request, response, problem.get());
            return;
        }
        // A browser that has logged out in another tab has no cookie.
        boolean ended = cookie.read(request).isPresent() || "same-origin".equals(request.getHeader("Sec-Fetch-Site"));
        String login = ConsolePaths.LOGIN + "?next=" + URLEncoder.encode(ConsolePaths.pageOf(request), UTF_8)
                + (ended ? "&ended=1" : "");
        if (isAjax(request)) {
            response.setContentType("text/xml;charset=UTF-8");
            response.getWriter()
                    .write("<partial-response><redirect url=\"" + LoginPage.escape(request.getContextPath() + login)
                            + "\"/></partial-response>");
        } else {
            ConsolePaths.redirect(request, response, login);
        }
    }
}
