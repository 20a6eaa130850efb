package dev.countersign.core.policy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AddressRangesTest {
    @Test
    void rememberedAnswersStayRightAmongMoreAddressesThanAreKept() {
        AddressRanges ranges = AddressRanges.parse("10.0.0.0/22");

        for (int i = 0; i < 2048; i++) {
            String address = "10.0." + i / 256 + "." + i % 256;

            assertThat(ranges.contains(address)).isEqualTo(i < 1024).isEqualTo(ranges.contains(address));
        }
    }
}
