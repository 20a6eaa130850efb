package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.client.http.HttpCaller;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.Preset;
import dev.countersign.core.secret.Secret;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where a replica gets its platform's OIDC token: from a file, or else from GitHub Actions. The token itself is never stored.
 *
 * @param file an absolute path. Both members are absent for a token that was read from a pipe, which cannot be read again.
 */
record PlatformToken(@Nullable String file, @Nullable String audience) {
    static final String GITHUB_URL = "ACTIONS_ID_TOKEN_REQUEST_URL";
    static final String GITHUB_BEARER = "ACTIONS_ID_TOKEN_REQUEST_TOKEN";
    private static final int MAX_LENGTH = 16 << 10;

    record GitHubReply(@Nullable String value) {}

    static PlatformToken of(RuleJoin join) {
        return join.tokenFile() == null
                ? new PlatformToken(null, Objects.requireNonNullElse(join.audience(), Preset.AUDIENCE))
                : new PlatformToken(join.tokenFile().toAbsolutePath().toString(), null);
    }

    /** What a later process can read. Its standard input and its pipes are not those of this one. */
    PlatformToken forRenewal() {
        boolean pipe = file != null && (file.matches("/dev/(stdin|fd/.*)") || !Files.isRegularFile(Path.of(file)));
        return pipe ? new PlatformToken(null, null) : this;
    }

    Secret read(Function<String, @Nullable String> environment) {
        if (file != null) {
            return checked(fromFile(Path.of(file)), "The token file");
        }
        if (audience == null) {
            throw ProblemException.invalid(
                    "tokenFile", "The token came from a pipe, which cannot be read again. Put it in a file.");
        }
        return checked(fromGitHub(audience, environment), "The reply of GitHub Actions");
    }

    private static String fromFile(Path path) {
        try (InputStream in = Files.newInputStream(path)) {
            return Text.ofFile(in.readNBytes(MAX_LENGTH + 1));
        } catch (IOException e) {
            // The path is left out: a token pasted in its place would land in the log.
            throw ProblemException.invalid("tokenFile", "Cannot read the token file. Check its path and mode.");
        }
    }

    private static String fromGitHub(String audience, Function<String, @Nullable String> environment) {
        String url = environment.apply(GITHUB_URL);
        String bearer = environment.apply(GITHUB_BEARER);
        if (url == null || url.isEmpty() || bearer == null || bearer.isEmpty()) {
            throw ProblemException.invalid(
                    "tokenFile",
                    "Name the file that holds the platform's token. In GitHub Actions, give the job the permission 'id-token: write' instead.");
        }
        HttpRequest request;
        try {
            request = HttpRequest.newBuilder(URI.create(url + (url.contains("?") ? "&" : "?") + "audience="
                            + URLEncoder.encode(audience, UTF_8).replace("+", "%20")))
                    .header("Authorization", "Bearer " + bearer)
                    .build();
        } catch (IllegalArgumentException e) {
            throw ProblemException.invalid(
                    GITHUB_URL,
                    GITHUB_URL + " or " + GITHUB_BEARER + " is malformed. Leave both as GitHub Actions sets them.");
        }
        HttpCaller.Reply reply = new HttpCaller(
                        HttpClient.newBuilder()
                                .version(HttpClient.Version.HTTP_1_1)
                                .build(),
                        "in the JDK's trust store",
                        2 * MAX_LENGTH,
                        "too large")
                .send(request, SiteConnection.TIMEOUT);
        if (reply.status() != 200) {
            throw new ProblemException(
                    reply.status() == 401 || reply.status() == 403
                            ? ProblemException.Kind.FORBIDDEN
                            : ProblemException.Kind.UNAVAILABLE,
                    "GitHub Actions answered " + reply.status()
                            + " to the request for a token. Check that the job has the permission 'id-token: write'.");
        }
        return NodeFolder.unlessDamaged(reply.body(), GitHubReply.class)
                .map(GitHubReply::value)
                .orElse("");
    }

    /** Keeps another secret, in a file named by mistake, from being sent. */
    private static Secret checked(String text, String source) {
        String token = text.strip();
        if (token.length() > MAX_LENGTH || !token.matches("[\\w=-]++\\.[\\w=-]++\\.[\\w=-]*+")) {
            throw ProblemException.invalid(
                    "tokenFile",
                    source + " does not hold a JWT of at most 16 KiB, as three parts with dots between them.");
        }
        return Secret.ofText(token);
    }
}
