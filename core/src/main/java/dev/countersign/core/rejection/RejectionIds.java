package dev.countersign.core.rejection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Text;
import dev.countersign.core.scheme.Hmac;
import dev.countersign.core.secret.Secret;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Computes rejection ids. A group's id is a keyed hash of what its failures share, so instances agree on it without
 * coordination. A caller gets that id encrypted with a random id of its request, so it cannot tell whether two ids are of one
 * group. That would reveal that two failures had the same reason, or that a node exists.
 */
public final class RejectionIds {
    private static final Pattern HEADER = Pattern.compile("countersign-rejection[\"']?:[\\s\"'\\[]*([0-9a-z_-]+)");
    private static final HexFormat HEX = HexFormat.of();
    private static final Pattern CALLERS_FORM = Pattern.compile("\\p{XDigit}{32}");
    private static final int BLOCK = 16;

    private final Secret groupKey;
    private final ThreadLocal<Cipher> encrypting;
    private final SecretKeySpec cipherKey;

    /** Everything that records or looks up the rejections of one site needs the same key. */
    public RejectionIds(Secret key) {
        groupKey = Secret.of(Hmac.of(key, "rejection group".getBytes(UTF_8)));
        cipherKey = new SecretKeySpec(Hmac.of(key, "rejection id".getBytes(UTF_8)), "AES");
        encrypting = ThreadLocal.withInitial(() -> cipher(Cipher.ENCRYPT_MODE));
    }

    /**
     * What an id stands for.
     *
     * @param sample the {@link RequestSample#id} of one request; absent if the id is a group's own
     */
    public record Parts(String group, @Nullable String sample) {}

    /** Decrypts an id that a caller got. Any other text is taken as a group's id. */
    public Parts parts(String id) {
        if (!CALLERS_FORM.matcher(id).matches()) {
            return new Parts(id, null);
        }
        byte[] block = cipher(Cipher.DECRYPT_MODE).update(HEX.parseHex(id));
        return new Parts(HEX.formatHex(block, 0, Long.BYTES), HEX.formatHex(block, Long.BYTES, BLOCK));
    }

    long groupOf(String sharedFields) {
        return ByteBuffer.wrap(Hmac.of(groupKey, sharedFields.getBytes(UTF_8))).getLong();
    }

    /** The request's id need only differ from call to call; the cipher hides it. */
    String forCaller(long group, long request) {
        byte[] block =
                ByteBuffer.allocate(BLOCK).putLong(group).putLong(request).array();
        return HEX.formatHex(encrypting.get().update(block));
    }

    private Cipher cipher(int mode) {
        try {
            // Exactly one block, which never repeats, so there is nothing to chain.
            Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
            cipher.init(mode, cipherKey);
            return cipher;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has AES", e);
        }
    }

    /** The id in what a person pasted, which may be the header's line from {@code curl -v}, or all of its output. */
    public static String pasted(String text) {
        String lowerCase = Text.clean(text).toLowerCase(Locale.ROOT);
        Matcher header = HEADER.matcher(lowerCase);
        return header.find() ? header.group(1) : lowerCase.replaceAll("^[\"'`]|[\"'`.]$", "");
    }
}
