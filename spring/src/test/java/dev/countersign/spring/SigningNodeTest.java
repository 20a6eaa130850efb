package dev.countersign.spring;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;

class SigningNodeTest {
    @Test
    void thePropertiesOfAJoinRuleStartAJoin(@TempDir Path folder) {
        Map<String, Object> properties =
                new HashMap<>(Map.of("countersign.dir", folder.toString(), "countersign.join-token-file", "token"));
        StandardEnvironment environment = new StandardEnvironment();
        environment.getPropertySources().addFirst(new MapPropertySource("test", properties));
        Runnable start = () -> new SigningNode(new SpringSettings(environment), () -> false).destroy();

        assertThatThrownBy(start::run).hasMessageContaining("no effect without COUNTERSIGN_JOIN_RULE");
        properties.put("countersign.join-rule", "billing");
        assertThatThrownBy(start::run).hasMessageContaining("COUNTERSIGN_URL must name the server");
        properties.put("countersign.url", "http://127.0.0.1:1");
        assertThatThrownBy(start::run).hasMessageContaining("Nothing authenticates");
    }
}
