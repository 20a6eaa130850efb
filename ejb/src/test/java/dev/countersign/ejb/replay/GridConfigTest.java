package dev.countersign.ejb.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.MapConfig;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.internal.serialization.SerializationClassNameFilter;
import com.zaxxer.hikari.HikariConfig;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridConfigTest {
    private final Config config = GridConfig.of(members("c:5701, A:5701,b:5701", "a:5701"), "test");

    @Test
    void aMemberLooksForTheListedOnesAndServesNoOtherProtocol() {
        JoinConfig join = config.getAdvancedNetworkConfig().getJoin();

        assertThat(join.getTcpIpConfig().getMembers()).containsExactly("a:5701", "b:5701", "c:5701");
        assertThat(join.getMulticastConfig().isEnabled()).isFalse();
        assertThat(join.isAutoDetectionEnabled()).isFalse();
        assertThat(config.getAdvancedNetworkConfig().getEndpointConfigs()).containsOnlyKeys(EndpointQualifier.MEMBER);
        assertThat(config.getProperty("hazelcast.phone.home.enabled")).isEqualTo("false");
    }

    @Test
    void everyMemberHasEveryNonceBeforeAClaimReturns() {
        MapConfig map = config.getMapConfig(GridConfig.MAP);

        assertThat(List.of(map.getBackupCount(), map.getAsyncBackupCount())).containsExactly(2, 0);
        assertThat(config.getSplitBrainProtectionConfig(map.getSplitBrainProtectionName())
                        .getMinimumClusterSize())
                .isEqualTo(2);
    }

    @Test
    void noClassOfTheApplicationOrItsLibrariesIsDeserialised() {
        SerializationClassNameFilter filter =
                new SerializationClassNameFilter(config.getSerializationConfig().getJavaSerializationFilterConfig());

        filter.filter(String.class.getName());
        assertThatThrownBy(() -> filter.filter(HikariConfig.class.getName())).isInstanceOf(SecurityException.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                               | a:1 | GRID_MEMBERS must list 2 to 7
            a:1,a:1                          | a:1 | GRID_MEMBERS must list 2 to 7
            a:1,a:2,a:3,a:4,a:5,a:6,a:7,a:8  | a:1 | GRID_MEMBERS must list 2 to 7
            a:1,b                            | a:1 | is not HOST:PORT
            a:1,10.0.0.*:1                   | a:1 | is not HOST:PORT
            a:1,b:65536                      | a:1 | GRID_MEMBERS is wrong
            a:1,b:1                          | c:1 | GRID_ADDRESS must be this instance
            a:1,b:1                          | ''  | GRID_ADDRESS must be this instance
            """)
    void aWrongListIsRefusedByName(String all, String own, String complaint) {
        assertThatThrownBy(() -> members(all, own)).hasMessageContaining(complaint);
    }

    @Test
    void aMajorityIsMoreThanHalfOfTheList() {
        assertThat(members("a:1,a:2", "a:1").majority()).isEqualTo(2);
        assertThat(members("a:1,a:2,a:3,a:4", "a:1").majority()).isEqualTo(3);
        assertThat(members("a:1,a:2,a:3,a:4,a:5,a:6,a:7", "a:1").majority()).isEqualTo(4);
    }

    private static GridMembers members(String all, String own) {
        return TestGrid.members(Map.of("GRID_MEMBERS", all, "GRID_ADDRESS", own));
    }
}
