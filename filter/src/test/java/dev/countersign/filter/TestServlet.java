package dev.countersign.filter;

import dev.countersign.core.request.RequestHeaders;
import jakarta.servlet.http.HttpServletRequest;
import java.lang.reflect.Proxy;
import java.util.Collections;

/** As much of a servlet request as the filter reads. */
final class TestServlet {
    private TestServlet() {}

    static HttpServletRequest of(String peer, String path, String query, RequestHeaders headers) {
        return (HttpServletRequest) Proxy.newProxyInstance(
                TestServlet.class.getClassLoader(),
                new Class<?>[] {HttpServletRequest.class},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "getMethod" -> "GET";
                    case "getScheme" -> "http";
                    case "getContextPath" -> "/shop";
                    case "getRequestURI" -> path;
                    case "getQueryString" -> query;
                    case "getRemoteAddr" -> peer;
                    case "getHeaderNames" -> Collections.enumeration(headers.names());
                    case "getHeaders" -> Collections.enumeration(headers.all((String) arguments[0]));
                    default -> throw new UnsupportedOperationException(method.getName());
                });
    }
}
