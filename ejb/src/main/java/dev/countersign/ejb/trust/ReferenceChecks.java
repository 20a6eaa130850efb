package dev.countersign.ejb.trust;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Checks that a name in an administrator's input refers to something that exists. */
public final class ReferenceChecks {
    private ReferenceChecks() {}

    public static String keyring(TrustSnapshot trust, String field, @Nullable String name) {
        return existing("keyring", field, name, trust::keyring);
    }

    public static String policy(TrustSnapshot trust, String field, @Nullable String name) {
        return existing("policy", field, name, trust::policy);
    }

    public static void of(Policy policy, TrustSnapshot trust) {
        if (policy.keyring() != null) {
            keyring(trust, "keyring", policy.keyring());
        }
    }

    private static String existing(
            String what, String field, @Nullable String name, Function<String, Optional<?>> find) {
        if (name == null || find.apply(name).isEmpty()) {
            throw ProblemException.invalid(
                    field,
                    "There is no " + what + " " + Text.quote(Objects.toString(name, ""))
                            + ". Create it first, or correct the name.");
        }
        return name;
    }
}
