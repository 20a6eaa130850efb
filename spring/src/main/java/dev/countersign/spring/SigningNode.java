package dev.countersign.spring;

import dev.countersign.client.Heartbeats;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSettings;
import dev.countersign.client.NodeSigner;
import dev.countersign.client.SignerChoice;
import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.policy.SchemeName;
import java.nio.file.Path;
import java.time.Clock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;

/** The joined node that the application signs as. It sends heartbeats unless the verifying side already does. */
final class SigningNode implements SmartInitializingSingleton, DisposableBean {
    private final SpringSettings settings;
    private final BooleanSupplier verifies;
    private final NodeClient node;
    private @Nullable Heartbeats heartbeats;

    SigningNode(SpringSettings settings, BooleanSupplier verifies) {
        this.settings = settings;
        this.verifies = verifies;
        Path folder = Path.of(settings.find("countersign.dir")
                .orElseThrow(() -> ProblemException.invalid(
                        "countersign.dir", "countersign.dir must name the folder of a joined node.")));
        node = new NodeSettings(new Settings(settings::get)).open(folder, Clock.systemUTC());
    }

    NodeSigner signer() {
        SchemeName scheme = settings.find("countersign.sign.scheme")
                .map(label -> Labelled.parse(SchemeName.class, "countersign.sign-scheme", label))
                .orElse(SchemeName.RFC9421);
        String ownKey = settings.find("countersign.sign.own.key").orElse("false");
        if (!ownKey.equals("true") && !ownKey.equals("false")) {
            throw ProblemException.invalid("ownKey", "countersign.sign-own-key must be true or false.");
        }
        return new SignerChoice(
                        scheme, settings.find("countersign.sign.keyring").orElse(null), ownKey.equals("true"))
                .signer(node);
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (!verifies.getAsBoolean()) {
            heartbeats = new NodeSettings(new Settings(settings::get))
                    .heartbeats(node)
                    .start();
        }
    }

    @Override
    public void destroy() {
        if (heartbeats != null) {
            heartbeats.close();
        }
    }
}
