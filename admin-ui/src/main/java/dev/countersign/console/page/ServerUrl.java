package dev.countersign.console.page;

import dev.countersign.ejb.security.access.TrustedProxies;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;

/** The address by which the browser reached the server, for the commands that pages show. */
@RequestScoped
public class ServerUrl {
    @Inject
    HttpServletRequest request;

    @Inject
    TrustedProxies proxies;

    public String text() {
        return proxies.forwarded(request, "X-Forwarded-Proto").orElse(request.getScheme()) + "://"
                + proxies.forwarded(request, "X-Forwarded-Host").orElse(request.getHeader("Host"))
                + request.getContextPath();
    }
}
