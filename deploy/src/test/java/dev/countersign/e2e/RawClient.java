package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.RequestHeaders;
import dev.countersign.core.request.SignedRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.net.SocketFactory;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.io.entity.EntityUtils;

/** Sends a request to a port on loopback exactly as it is given, which {@code java.net.http} would not. */
record RawClient(SocketFactory sockets, int port) {
    static RawClient to(URI server) {
        return new RawClient(SocketFactory.getDefault(), server.getPort());
    }

    /** The body goes out as it is. It gets a length unless a header says how it is framed. */
    Answer send(SignedRequest request) {
        try (Socket socket = sockets.createSocket(InetAddress.getLoopbackAddress(), port)) {
            return send(socket, request);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Answer send(Socket socket, SignedRequest request) throws IOException {
        try (DefaultBHttpClientConnection connection = new DefaultBHttpClientConnection(Http1Config.DEFAULT)) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(bytes(request));
            connection.bind(socket);
            ClassicHttpResponse response = connection.receiveResponseHeader();
            Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            for (Header header : response.getHeaders()) {
                headers.computeIfAbsent(header.getName(), name -> new ArrayList<>())
                        .add(header.getValue());
            }
            String text = "";
            if (!request.method().equals("HEAD") && response.getCode() != 204) {
                connection.receiveResponseEntity(response);
                text = EntityUtils.toString(response.getEntity(), UTF_8);
            }
            return new Answer(response.getCode(), java.net.http.HttpHeaders.of(headers, (name, value) -> true), text);
        } catch (HttpException e) {
            throw new IllegalStateException(e);
        }
    }

    private static byte[] bytes(SignedRequest request) {
        byte[] body = ((RequestBody.Bytes) request.body()).bytes();
        RequestHeaders headers = request.headers().with("host", request.authority());
        if (body.length > 0 && headers.all("transfer-encoding").isEmpty()) {
            headers = headers.with("content-length", String.valueOf(body.length));
        }
        StringBuilder head = new StringBuilder(request.method() + " " + request.target() + " HTTP/1.1\r\n");
        for (String name : headers.names()) {
            headers.all(name).forEach(value -> head.append(name + ": " + value + "\r\n"));
        }
        byte[] start = head.append("\r\n").toString().getBytes(UTF_8);
        return ByteBuffer.allocate(start.length + body.length)
                .put(start)
                .put(body)
                .array();
    }

    /** The same request with its body in one chunk. */
    static SignedRequest chunked(SignedRequest request) {
        byte[] body = ((RequestBody.Bytes) request.body()).bytes();
        String framed = Integer.toHexString(body.length) + "\r\n" + new String(body, UTF_8) + "\r\n0\r\n\r\n";
        return request.withHeader("Transfer-Encoding", "chunked").withBody(framed.getBytes(UTF_8));
    }
}
