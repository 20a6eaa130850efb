package dev.countersign.core.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.Message;
import dev.countersign.core.seal.MessageHeader;
import dev.countersign.core.seal.SealedMessage;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.trust.TrustSnapshot;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * A call from a node to its site: {@code public key (32) || signature (64) || message}. It is posted to {@link #PATH}
 * followed by its purpose. It needs no shared secret and covers nothing that a proxy rewrites.
 */
public final class NodeCall {
    public static final String PATH = "api/v1/node/";
    public static final String MEDIA_TYPE = "application/octet-stream";
    public static final int MAX_LENGTH = 1 << 20;

    private static final int MESSAGE_START = NodeKey.LENGTH + 64;
    /** Domain separation: no scheme's signed text starts like this, so the signature is valid only for a call. */
    private static final byte[] CONTEXT = "countersign node call v1\n".getBytes(UTF_8);

    private final byte[] bytes;
    private final Message message;

    private NodeCall(byte[] bytes, Message message) {
        this.bytes = bytes;
        this.message = message;
    }

    public static NodeCall sign(String node, SigningKey key, String site, String purpose, byte[] payload, Instant now) {
        Message message = new Message(MessageHeader.request(node, List.of(site), purpose, now), payload);
        byte[] content = message.bytes();
        byte[] bytes = ByteBuffer.allocate(MESSAGE_START + content.length)
                .put(key.publicKey().bytes())
                .put(key.sign(signedText(content, 0)))
                .put(content)
                .array();
        return new NodeCall(bytes, message);
    }

    /** Reads a call that a node signed with a key that it {@link Node#acceptsKey accepts}. The node may still be pending, unlisted or revoked. */
    public static NodeCall fromNode(byte[] bytes, TrustSnapshot trust, String site, String purpose, Instant now) {
        NodeCall call = parse(bytes);
        Node node = trust.node(call.node()).orElse(null);
        if (node == null
                || node.knownKeys().stream().noneMatch(key -> node.acceptsKey(key, now) && call.isSignedBy(key))) {
            throw ProblemException.unauthenticated("The site knows no node " + Text.quote(call.node())
                    + " with this key. Check the server's address, or join again with a new ticket.");
        }
        return call.addressed(site, purpose, now);
    }

    /** Reads a call that proves only that its sender has the private half of {@link #key}. */
    public static NodeCall fromStranger(byte[] bytes, String site, String purpose, Instant now) {
        NodeCall call = parse(bytes);
        if (!call.isSignedBy(call.key())) {
            throw ProblemException.unauthenticated("The call is not signed by the key that it presents.");
        }
        return call.addressed(site, purpose, now);
    }

    /** Whether the call presents a key that is registered to the node that it names. This proves nothing. */
    public static boolean presentsRegisteredKey(byte[] bytes, TrustSnapshot trust) {
        String node = parse(bytes).node();
        return trust.nodeWithKey(HexFormat.of().formatHex(bytes, 0, NodeKey.LENGTH))
                .filter(owner -> owner.id().equals(node))
                .isPresent();
    }

    public String node() {
        return message.header().sender();
    }

    public NodeKey key() {
        return NodeKey.of(Arrays.copyOf(bytes, NodeKey.LENGTH));
    }

    public Message message() {
        return message;
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    /** Signs a reply without encrypting it, which is cheaper. A payload with a secret in it is refused. */
    public byte[] signedReply(Object payload, SiteKeys site, Instant now) {
        return SealedMessage.sign(reply(Json.LENIENT.bytes(payload), site, now), site);
    }

    public byte[] sealedReply(Object payload, SiteKeys site, KemKey nodeKey, Instant now) {
        return SealedMessage.seal(
                reply(Json.EXPOSING_SECRETS.bytes(payload), site, now), site, Map.of(node(), nodeKey));
    }

    /** Opens a reply of either kind, if the site signed it for this very call. */
    public <T> T openReply(byte[] reply, SiteIdentity site, KemKeyPair key, Class<T> type) {
        Message answer = SealedMessage.parse(reply).open(site, node(), key);
        answer.header().requireReplyTo(message.header(), bytes);
        return answer.payload(type);
    }

    private Message reply(byte[] payload, SiteKeys site, Instant now) {
        return new Message(message.header().reply(site.id(), bytes, now), payload);
    }

    private static NodeCall parse(byte[] bytes) {
        if (bytes.length <= MESSAGE_START) {
            throw ProblemException.invalid("body", "This is not a node's call. Use the countersign command or client.");
        }
        return new NodeCall(bytes.clone(), Message.parse(Arrays.copyOfRange(bytes, MESSAGE_START, bytes.length)));
    }

    private boolean isSignedBy(NodeKey key) {
        return Arrays.equals(key.bytes(), Arrays.copyOf(bytes, NodeKey.LENGTH))
                && key.verifies(
                        signedText(bytes, MESSAGE_START), Arrays.copyOfRange(bytes, NodeKey.LENGTH, MESSAGE_START));
    }

    private NodeCall addressed(String site, String purpose, Instant now) {
        message.header().requireFor(site, purpose);
        message.header().requireFresh(now);
        return this;
    }

    private static byte[] signedText(byte[] source, int start) {
        return ByteBuffer.allocate(CONTEXT.length + source.length - start)
                .put(CONTEXT)
                .put(source, start, source.length - start)
                .array();
    }
}
