package example.caller;

import dev.countersign.client.Heartbeats;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSigner;
import dev.countersign.core.ProblemException;
import dev.countersign.core.policy.SchemeName;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;

/** Places ten orders a second, and prints each answer, until it is stopped. */
public final class PlaceOrders {
    private PlaceOrders() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (arguments.length != 2) {
            System.err.println("Usage: java -jar caller.jar NODE_FOLDER ORDERS_URL");
            System.exit(2);
        }
        NodeClient node = NodeClient.open(Path.of(arguments[0]));
        NodeSigner signer = node.signer(SchemeName.RFC9421);
        HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

        // The heartbeats fetch each new secret, and the signer uses it from then on.
        try (Heartbeats heartbeats = node.startHeartbeats(Duration.ofSeconds(1))) {
            for (int number = 1; ; number++) {
                HttpRequest order = HttpRequest.newBuilder(URI.create(arguments[1]))
                        .POST(HttpRequest.BodyPublishers.ofString("item " + number))
                        .build();
                HttpResponse<String> answer = http.send(signer.sign(order), HttpResponse.BodyHandlers.ofString());
                System.out.println(answer.statusCode() + " " + answer.body());
                Thread.sleep(100);
            }
        } catch (ProblemException e) {
            System.err.println(e.getMessage());
            System.exit(1);
        }
    }
}
