package dev.countersign.core.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CborTest {
    private final ObjectMapper trees = new ObjectMapper(new CBORFactory());
    private final SimulatedSite sender = new SimulatedSite("sender", new TestClock());
    private final List<String> refused = new ArrayList<>();

    @Test
    void aDeltaWithoutAnyOneMemberIsRefusedOrMerges() throws IOException {
        sender.edit(
                TrustChange.put(Keyring.create("ring", SecretEncoding.HEX, Secret.random(), sender.now())
                        .rotate(sender.now())),
                TrustChange.put(Node.named("node").withKeyring("ring")),
                TrustChange.put(Policy.builder("orders", SchemeName.RFC9421).build()),
                TrustChange.revoke("other"));
        Delta delta = sender.request("receiver");
        byte[] whole = Cbor.FORMAT.bytes(delta);
        JsonNode tree = trees.readTree(whole);

        dropEachMember(tree, tree);

        assertThat(Cbor.FORMAT.read(whole, Delta.class)).isEqualTo(delta);
        assertThat(refused).contains("rotation", "settings", "created", "since", "state");
    }

    private void dropEachMember(JsonNode root, JsonNode at) throws IOException {
        if (at instanceof ObjectNode object) {
            List<String> names = new ArrayList<>();
            object.fieldNames().forEachRemaining(names::add);
            for (String name : names) {
                JsonNode dropped = object.remove(name);
                try {
                    Delta delta = Cbor.FORMAT.read(trees.writeValueAsBytes(root), Delta.class);
                    TrustMerge.into(sender.backup(), delta.entries(), sender.now());
                } catch (ProblemException e) {
                    refused.add(name);
                }
                object.set(name, dropped);
            }
        }
        for (JsonNode inner : at) {
            dropEachMember(root, inner);
        }
    }
}
