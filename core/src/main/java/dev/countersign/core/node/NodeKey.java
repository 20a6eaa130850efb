package dev.countersign.core.node;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** An Ed25519 public key that is known to be a point of the right order. */
public final class NodeKey {
    public static final int LENGTH = Ed25519.PUBLIC_KEY_SIZE;

    private final byte[] bytes;
    private final Ed25519.PublicPoint point;

    private NodeKey(byte[] bytes, Ed25519.PublicPoint point) {
        this.bytes = bytes;
        this.point = point;
    }

    public static NodeKey of(byte[] bytes) {
        // A key of small order would verify signatures that anyone can make.
        Ed25519.PublicPoint point = bytes.length == LENGTH ? Ed25519.validatePublicKeyFullExport(bytes, 0) : null;
        if (point == null) {
            throw ProblemException.invalid(
                    "publicKey", "These bytes are not a usable Ed25519 public key. Check that it was copied whole.");
        }
        return new NodeKey(bytes.clone(), point);
    }

    /** Reads hex, base64, base58, PEM or OpenSSH. */
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static NodeKey parse(String pasted) {
        return PublicKeyText.parse(pasted);
    }

    public boolean verifies(byte[] message, byte[] signature) {
        return signature.length == Ed25519.SIGNATURE_SIZE
                && Ed25519.verify(signature, 0, point, message, 0, message.length);
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    @JsonValue
    public String hex() {
        return HexFormat.of().formatHex(bytes);
    }

    public String base58() {
        return Base58.encode(bytes);
    }

    /** The unpadded base64url of the key's SHA-256, which {@code ed25519-headers} calls the endpoint id. */
    public String fingerprint() {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(Digests.sha256(bytes));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NodeKey that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return hex();
    }
}
