package dev.countersign.core.verify;

import dev.countersign.core.reason.Reason;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.scheme.Claim;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The result of all checks on one signature except the last, the claim of its nonce. */
sealed interface SignatureCheck {
    /** A proven node comes first, then a proven keyring, then the failure that got furthest. */
    Comparator<SignatureCheck> BY_MERIT = Comparator.comparingInt(SignatureCheck::merit);

    int merit();

    record Good(Claim claim, Caller caller, NonceClaim nonce) implements SignatureCheck {
        static final Comparator<Good> BY_NONCE = Comparator.comparing(
                Good::nonce, Comparator.comparing(NonceClaim::scope).thenComparing(NonceClaim::nonce, Arrays::compare));

        boolean sharesNonceWith(Good other) {
            return BY_NONCE.compare(this, other) == 0;
        }

        @Override
        public int merit() {
            return caller.node() == null ? Integer.MAX_VALUE - 1 : Integer.MAX_VALUE;
        }
    }

    record Bad(VerificationFailure failure) implements SignatureCheck {
        private static final List<Reason> FURTHEST_LAST = List.of(
                Reason.MISSING_CREDENTIALS,
                Reason.MALFORMED,
                Reason.UNSUPPORTED_VERSION,
                // A signature by an unknown signer, such as a proxy, must not hide what is wrong with a node's own.
                Reason.UNKNOWN_NODE,
                Reason.WEAK_COVERAGE,
                Reason.BODY_UNVERIFIED,
                Reason.STALE_TIMESTAMP,
                Reason.FUTURE_TIMESTAMP,
                Reason.BAD_SIGNATURE,
                Reason.RETIRED_SECRET,
                Reason.BODY_MISMATCH,
                Reason.OWN_KEY_REQUIRED,
                Reason.REVOKED,
                Reason.SUSPENDED,
                Reason.NOT_ALLOWLISTED,
                Reason.FORBIDDEN);

        @Override
        public int merit() {
            return FURTHEST_LAST.indexOf(failure.reason());
        }
    }
}
