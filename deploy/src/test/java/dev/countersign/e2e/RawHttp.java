package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sends what an HTTP client would refuse to send, or would tidy first. */
public final class RawHttp {
    private RawHttp() {}

    /** Sends the bytes as given, and reads the answer without waiting for the server to hang up. */
    public static Answer send(URI server, String methodAndTarget, List<String> headerLines, byte[] body) {
        String head = Stream.concat(
                        Stream.of(methodAndTarget + " HTTP/1.1", "Host: " + server.getAuthority()),
                        headerLines.stream())
                .collect(Collectors.joining("\r\n", "", "\r\n\r\n"));
        try (Socket socket = new Socket(server.getHost(), server.getPort())) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(head.getBytes(ISO_8859_1));
            socket.getOutputStream().write(body);
            return read(new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Answer read(BufferedReader in) throws IOException {
        int status = Integer.parseInt(in.readLine().split(" ", 3)[1]);
        Map<String, List<String>> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String line = in.readLine(); !line.isEmpty(); line = in.readLine()) {
            String[] field = line.split(":", 2);
            fields.computeIfAbsent(field[0], name -> new ArrayList<>()).add(field[1].strip());
        }
        java.net.http.HttpHeaders headers = java.net.http.HttpHeaders.of(fields, (name, value) -> true);
        StringBuilder text = new StringBuilder();
        for (long left = headers.firstValueAsLong("Content-Length").orElse(0); left > 0; left--) {
            text.append((char) in.read());
        }
        return new Answer(status, headers, text.toString());
    }
}
