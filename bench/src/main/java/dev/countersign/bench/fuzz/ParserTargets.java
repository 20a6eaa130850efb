package dev.countersign.bench.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Durations;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.cluster.ClusterMessage;
import dev.countersign.core.gossip.Cbor;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.policy.ExemptRoute;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.CheckFailedException;
import dev.countersign.core.scheme.structured.FieldParser;
import dev.countersign.core.scheme.structured.FieldWriter;
import dev.countersign.core.seal.Heading;
import dev.countersign.core.seal.Letter;
import dev.countersign.core.seal.SealedMessage;
import dev.countersign.core.seal.SiteKey;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The parsers outside the schemes. Each may refuse its input, in the one way that its callers expect. */
final class ParserTargets {
    private static final SiteKeys SITE = SiteKeys.generate("site");
    private static final SigningKey KEY = SigningKey.generate();

    private ParserTargets() {}

    /** What is read and written once is a fixed point. */
    static FuzzTarget fields() {
        UnaryOperator<String> dictionary = text -> FieldWriter.dictionary(FieldParser.dictionary("field", text));
        UnaryOperator<String> list = text -> FieldWriter.list(FieldParser.list("field", text));
        return ofText(
                List.of("a=(\"x\\\"\" -1.50;b);c=?0, d=:AQ==:, e", "t/k;a=1, (1 2)"),
                Stream.of(dictionary, list)
                        .<Consumer<String>>map(respell -> text -> {
                            String once;
                            try {
                                once = respell.apply(text);
                            } catch (CheckFailedException refused) {
                                return;
                            }
                            if (!respell.apply(once).equals(once)) {
                                throw new AssertionError("Spelt in two ways: " + once);
                            }
                        })
                        .toList());
    }

    static FuzzTarget keys() {
        return ofText(
                List.of(
                        KEY.publicKey().hex(),
                        KEY.publicKey().base58(),
                        KEY.exposePem(),
                        "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI",
                        Base64.getUrlEncoder()
                                .encodeToString(SITE.kem().publicKey().der()),
                        SITE.identity().signingKey().toString(),
                        Ticket.issue("node", SITE.identity()).expose()),
                List.of(NodeKey::parse, SigningKey::parse, KemKey::parse, SiteKey::parse, Ticket::parse));
    }

    static FuzzTarget settings() {
        return ofText(
                List.of("90d", "10.0.0.0/8, fd00::/8, loopback", "[::ffff:127.0.0.1%eth0]", "c2VjcmV0", "/health"),
                List.of(
                        text -> Durations.format(Durations.parse("field", text)),
                        text -> AddressRanges.parse(text).contains("10.0.0.7"),
                        AddressRanges.parse("loopback")::contains,
                        SecretEncoding.BASE64::decode,
                        SecretEncoding.HEX::decode,
                        text -> new ExemptRoute("GET", text, AddressRanges.parse("loopback")),
                        text -> Names.nodeId("id", text)));
    }

    static FuzzTarget messages() {
        Policy policy = Policy.builder("orders", SchemeName.RFC9421)
                .window(Duration.ofSeconds(5))
                .upstream(URI.create("http://orders.example"))
                .exempt(List.of(new ExemptRoute("GET", "/health", AddressRanges.parse("loopback"))))
                .build();
        List<byte[]> seeds = Stream.of(
                        TrustChange.put(policy),
                        TrustChange.put(Node.named("node").withKeys(KEY.publicKey(), null)),
                        TrustChange.put(Keyring.create("ring", SecretEncoding.HEX, Secret.random(), Instant.EPOCH)),
                        new ClusterMessage.Leave("node", "done"))
                .flatMap(value -> Stream.of(Json.EXPOSING_SECRETS.bytes(value), Cbor.FORMAT.bytes(value)))
                .toList();
        return of(
                seeds,
                List.of(
                        ClusterMessage::parse,
                        bytes -> Json.STRICT.read(bytes, TrustChange.class),
                        bytes -> Cbor.FORMAT.read(bytes, TrustChange.class)));
    }

    static FuzzTarget sealed() {
        Letter letter = new Letter(Heading.request("site", List.of("node"), "join", Instant.EPOCH), new byte[] {1});
        byte[] deep = new byte[8000];
        for (int i = 0; i < deep.length; i += 2) {
            deep[i] = 0x30;
            deep[i + 1] = (byte) 0x80;
        }
        return of(
                List.of(
                        letter.bytes(),
                        deep,
                        SealedMessage.sign(letter, SITE),
                        SealedMessage.seal(
                                letter, SITE, Map.of("node", SITE.kem().publicKey()))),
                List.of(Letter::parse, bytes -> SealedMessage.parse(bytes).open(SITE.identity(), "node", SITE.kem())));
    }

    private static FuzzTarget ofText(List<String> seeds, List<Consumer<String>> parsers) {
        return of(
                seeds.stream().map(seed -> seed.getBytes(UTF_8)).toList(),
                parsers.stream()
                        .<Consumer<byte[]>>map(parser -> bytes -> parser.accept(Text.ofFile(bytes)))
                        .toList());
    }

    private static FuzzTarget of(List<byte[]> seeds, List<Consumer<byte[]>> parsers) {
        return new FuzzTarget(
                seeds,
                input -> parsers.forEach(parser -> {
                    try {
                        parser.accept(input);
                    } catch (ProblemException refused) {
                        Objects.requireNonNull(refused.getMessage());
                    }
                }));
    }
}
