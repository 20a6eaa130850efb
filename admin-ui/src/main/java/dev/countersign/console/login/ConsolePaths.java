package dev.countersign.console.login;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The console's addresses, below the context root. */
final class ConsolePaths {
    static final String ROOT = "/console";
    static final String LOGIN = ROOT + "/login";
    static final String LOGOUT = ROOT + "/logout";

    private static final String ASSETS = ROOT + "/assets/";

    /** Matches only console pages, so that a redirect cannot lead to another site or inject a header. */
    private static final Pattern PAGE = Pattern.compile(ROOT + "/([\\w-]+/)*([\\w-]+\\.xhtml)?(\\?[!-~&&[^#]]*)?");

    private ConsolePaths() {}

    /** The path that the container routes by, decoded and normalised. */
    static String of(HttpServletRequest request) {
        String rest = request.getPathInfo();
        return rest == null ? request.getServletPath() : request.getServletPath() + rest;
    }

    /** Whether a login counts for this request. Stylesheets and images are the same for everyone. */
    static boolean usesLogin(HttpServletRequest request) {
        return request.getServletPath().startsWith(ROOT) && !of(request).startsWith(ASSETS);
    }

    /** Where to go after logging in: the page that was asked for, if it is one of ours. */
    static String pageOrHome(@Nullable String asked) {
        return asked != null && PAGE.matcher(asked).matches() ? asked : ROOT + "/";
    }

    /**
     * The page that a request is for, or else the one that it came from. A page's own POST carries neither its subject
     * nor its filters, and a download is not a page.
     */
    static String pageOf(HttpServletRequest request) {
        String query = request.getQueryString();
        String asked = of(request) + (query == null ? "" : "?" + query);
        String from = Objects.toString(request.getHeader("Referer"), "")
                .replaceFirst("^https?://[^/]+" + Pattern.quote(request.getContextPath()), "");
        boolean forPage =
                request.getMethod().equals("GET") && PAGE.matcher(asked).matches();
        return pageOrHome(forPage || !PAGE.matcher(from).matches() ? asked : from);
    }

    /** By a relative address, which stays right behind a proxy that ends TLS. */
    static void redirect(HttpServletRequest request, HttpServletResponse response, String path) {
        response.setStatus(HttpServletResponse.SC_SEE_OTHER);
        response.setHeader("Location", request.getContextPath() + path);
    }
}
