package dev.countersign.launcher.grizzly;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import org.glassfish.grizzly.http.server.Response;

/** The status, headers and body of the answer to a request that the {@link Shortcut} took. */
final class BareResponse extends HttpServletResponseWrapper {
    private static final HttpServletResponse REST = Unsupported.all(HttpServletResponse.class);

    private final Response response;

    BareResponse(Response response) {
        super(REST);
        this.response = response;
    }

    @Override
    public void setStatus(int status) {
        response.setStatus(status);
    }

    @Override
    public void setHeader(String name, String value) {
        response.setHeader(name, value);
    }

    @Override
    public void setContentLength(int length) {
        response.setContentLength(length);
    }

    @Override
    public void flushBuffer() throws IOException {
        response.flush();
    }

    @Override
    public ServletOutputStream getOutputStream() {
        return new ServletOutputStream() {
            @Override
            public void write(int octet) throws IOException {
                response.getOutputStream().write(octet);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                response.getOutputStream().write(bytes, offset, length);
            }

            @Override
            public boolean isReady() {
                return true;
            }

            @Override
            public void setWriteListener(WriteListener listener) {
                throw new IllegalStateException("The request is not asynchronous");
            }
        };
    }
}
