package dev.countersign.core.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A signature fares alike with the native provider and without it. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class Ed25519VerdictsTest {
    private static final BigInteger ORDER =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
    private static final String IDENTITY = "01" + "00".repeat(31);
    private static final byte[] MESSAGE = "GET /orders".getBytes(UTF_8);

    /** The key whose private scalar is 1, so that a test can sign with any R of small order. */
    private final NodeKey basePoint = NodeKey.parse("58" + "66".repeat(31));

    /** The eight points of small order, then encodings of some of them that are not canonical. */
    static List<String> smallOrder() {
        return List.of(
                IDENTITY,
                "ec" + "ff".repeat(30) + "7f",
                "00".repeat(32),
                "00".repeat(31) + "80",
                "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
                "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc85",
                "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
                "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa",
                "01" + "00".repeat(30) + "80",
                "ec" + "ff".repeat(31),
                "ed" + "ff".repeat(30) + "7f",
                "ee" + "ff".repeat(30) + "7f");
    }

    @Test
    void bothAcceptGoodSignaturesAndRefuseEachFlippedBit() {
        SigningKey key = SigningKey.generate();
        byte[] good = key.sign(MESSAGE);
        assertThat(NodeKey.isAccelerated()).isTrue();
        assertThat(key.publicKey().verifiesNatively(MESSAGE, good)).isTrue();
        assertThat(key.publicKey().verifiesInJava(MESSAGE, good)).isTrue();
        for (int bit = 0; bit < good.length * 8; bit++) {
            byte[] bad = good.clone();
            bad[bit / 8] ^= (byte) (1 << (bit % 8));
            assertThat(key.publicKey().verifies(MESSAGE, bad)).isFalse();
        }
    }

    @Test
    void bothRefuseAScalarThatIsNotReduced() {
        SigningKey key = SigningKey.generate();
        byte[] good = key.sign(MESSAGE);
        byte[] r = Arrays.copyOf(good, 32);
        BigInteger s = littleEndian(Arrays.copyOfRange(good, 32, 64));
        assertThat(key.publicKey().verifies(MESSAGE, signature(r, s))).isTrue();
        for (int times = 1; times < 15; times++) {
            BigInteger larger = s.add(ORDER.multiply(BigInteger.valueOf(times)));
            assertThat(key.publicKey().verifies(MESSAGE, signature(r, larger))).isFalse();
        }
    }

    @ParameterizedTest
    @MethodSource("smallOrder")
    void aKeyOfSmallOrderReachesNeither(String key) {
        assertThatThrownBy(() -> NodeKey.of(HexFormat.of().parseHex(key))).isInstanceOf(ProblemException.class);
    }

    @ParameterizedTest
    @MethodSource("smallOrder")
    void aStoredKeyOfSmallOrderVerifiesNothing(String key) {
        byte[] anyones = signature(HexFormat.of().parseHex(IDENTITY), BigInteger.ZERO);

        assertThat(NodeKey.stored(key).verifies(MESSAGE, anyones)).isFalse();
    }

    @ParameterizedTest
    @MethodSource("smallOrder")
    void anROfSmallOrderGetsBouncyCastlesVerdict(String point) {
        byte[] r = HexFormat.of().parseHex(point);
        byte[] hashed = org.bouncycastle.util.Arrays.concatenate(r, basePoint.bytes(), MESSAGE);
        byte[] signature = signature(r, littleEndian(Digests.sha512(hashed)).mod(ORDER));
        boolean canonical = smallOrder().indexOf(point) < 8;
        assertThat(basePoint.verifies(MESSAGE, signature))
                .isEqualTo(basePoint.verifiesInJava(MESSAGE, signature))
                .isEqualTo(canonical);
        assertThat(basePoint.verifiesNatively(MESSAGE, signature)).isEqualTo(point.equals(IDENTITY));
    }

    private static BigInteger littleEndian(byte[] bytes) {
        return new BigInteger(1, org.bouncycastle.util.Arrays.reverse(bytes));
    }

    private static byte[] signature(byte[] r, BigInteger s) {
        byte[] scalar = org.bouncycastle.util.Arrays.reverse(BigIntegers.asUnsignedByteArray(32, s));
        return ByteBuffer.allocate(64).put(r).put(scalar).array();
    }
}
