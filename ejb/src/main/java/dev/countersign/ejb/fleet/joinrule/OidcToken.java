package dev.countersign.ejb.fleet.joinrule;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.TokenClaims;
import dev.countersign.core.joinrule.TokenRefusedException;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.node.NodeKey;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An OIDC token that a workload showed. Nothing in it is trusted before {@link #verify} has passed. */
final class OidcToken {
    /** How far the issuer's clock may be ahead of ours. A token gets no time beyond its {@code exp}. */
    static final Duration LEEWAY = Duration.ofSeconds(60);

    private static final int MAX_LENGTH = 16 << 10;
    private static final int MIN_RSA_BITS = 2048;
    private static final Instant LAST_EXPIRY = Instant.parse("9999-01-01T00:00:00Z");
    private static final Pattern COMPACT = Pattern.compile("[\\w-]+\\.[\\w-]+\\.[\\w-]+");

    private final SignedJWT jwt;
    private final JWTClaimsSet claims;

    private OidcToken(SignedJWT jwt) throws ParseException {
        this.jwt = jwt;
        claims = jwt.getJWTClaimsSet();
    }

    static OidcToken parse(String text) throws TokenRefusedException {
        String compact = Text.clean(text);
        if (compact.length() > MAX_LENGTH || !COMPACT.matcher(compact).matches()) {
            throw malformed();
        }
        OidcToken token;
        try {
            token = new OidcToken(SignedJWT.parse(compact));
        } catch (ParseException | RuntimeException e) {
            // Nimbus throws unchecked exceptions for some headers, and its messages may quote the token.
            throw malformed();
        }
        JWSAlgorithm algorithm = token.jwt.getHeader().getAlgorithm();
        if (!JWSAlgorithm.Family.SIGNATURE.contains(algorithm)) {
            throw new TokenRefusedException(
                    "alg",
                    "The token's algorithm is " + Text.quote(algorithm.getName())
                            + ". Only RSA, ECDSA and Ed25519 signatures are accepted.");
        }
        return token;
    }

    /** Whether a key is of a kind and size that tokens are checked with. */
    static boolean isUsable(JWK key) {
        return key instanceof ECKey
                || (key instanceof OctetKeyPair edwards && Curve.Ed25519.equals(edwards.getCurve()))
                || (key instanceof RSAKey && key.size() >= MIN_RSA_BITS);
    }

    /** The keys that fit the token's {@code kid} and algorithm. A key or an address in its header is never used. */
    List<JWK> candidates(JWKSet keys) {
        return new JWKSelector(JWKMatcher.forJWSHeader(jwt.getHeader()))
                .select(keys).stream().filter(OidcToken::isUsable).toList();
    }

    /** It needs no keys, so it comes first, and another issuer's token causes no fetch. */
    void checkIssuer(JoinRule rule) throws TokenRefusedException {
        if (!rule.issuer().equals(claims.getIssuer())) {
            throw new TokenRefusedException(
                    "iss",
                    "The token's issuer is '" + Text.escape(Objects.toString(claims.getIssuer(), ""), 256)
                            + "', but the rule wants " + rule.issuer() + ". The signature was not checked.");
        }
    }

    void verify(JWKSet keys) throws TokenRefusedException {
        List<JWK> candidates = candidates(keys);
        if (candidates.isEmpty()) {
            throw new TokenRefusedException(
                    "kid",
                    "The issuer has no usable key for the token's kid "
                            + Text.quote(Objects.toString(jwt.getHeader().getKeyID(), "")) + " and algorithm "
                            + jwt.getHeader().getAlgorithm() + ".");
        }
        if (candidates.stream().noneMatch(this::isSignedBy)) {
            throw new TokenRefusedException("signature", "The token's signature does not match the issuer's key.");
        }
    }

    @Nullable
    String subject() {
        return claims.getSubject();
    }

    /** Checks the audience, the times and the rule's claims. */
    @SuppressWarnings("JavaUtilDate") // Nimbus has no other type for times.
    Workload match(JoinRule rule, Instant now) throws TokenRefusedException {
        if (!claims.getAudience().contains(rule.audience())) {
            throw new TokenRefusedException(
                    "aud",
                    "The token's audience is " + Text.quote(String.join(", ", claims.getAudience()))
                            + ", but the rule wants " + rule.audience() + ".");
        }
        Date expiry = claims.getExpirationTime();
        if (expiry == null || expiry.toInstant().isAfter(LAST_EXPIRY)) {
            throw new TokenRefusedException("exp", "The token has no usable expiry.");
        }
        if (!now.isBefore(expiry.toInstant())) {
            throw new TokenRefusedException("exp", "The token expired at " + expiry.toInstant() + ".");
        }
        Date start = claims.getNotBeforeTime();
        if (start != null && now.plus(LEEWAY).isBefore(start.toInstant())) {
            throw new TokenRefusedException(
                    "nbf", "The token is not valid before " + start.toInstant() + ". Check the clocks.");
        }
        // The signature covers this text, so unlike the signature it has one spelling.
        String hash = Digests.sha256Hex(jwt.getSigningInput());
        return Workload.of(rule, new TokenClaims(jwt.getPayload().toJSONObject()), hash, expiry.toInstant());
    }

    private boolean isSignedBy(JWK key) {
        try {
            if (key instanceof OctetKeyPair edwards) {
                // Nimbus would need Tink for Ed25519.
                return jwt.getHeader().getCriticalParams() == null
                        && NodeKey.of(edwards.getDecodedX())
                                .verifies(
                                        jwt.getSigningInput(),
                                        jwt.getSignature().decode());
            }
            JWSVerifier verifier =
                    key instanceof RSAKey rsa ? new RSASSAVerifier(rsa) : new ECDSAVerifier(key.toECKey());
            return jwt.verify(verifier);
        } catch (JOSEException | ProblemException e) {
            return false;
        }
    }

    private static TokenRefusedException malformed() {
        return new TokenRefusedException("format", "What the workload sent is not a signed JWT of at most 16 KiB.");
    }
}
