package dev.countersign.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ServerLogFilterTest {
    private static final Instant START = Instant.parse("2030-01-31T14:05:00Z");

    private boolean running = true;
    private final ServerLogFilter filter = new ServerLogFilter(() -> running);

    @Test
    void eachOfTheServersLoggersGetsTenLinesAMinute() {
        assertThat(passedOfEleven("grizzly", 0)).isEqualTo(10);
        assertThat(passedOfEleven("grizzly", 59)).isZero();
        assertThat(passedOfEleven("weld", 59)).isEqualTo(10);
        assertThat(passedOfEleven("grizzly", 60)).isEqualTo(10);
    }

    @Test
    void ourOwnLinesAndThoseOfAStartAllPass() {
        assertThat(passedOfEleven("dev.countersign.requests", 0)).isEqualTo(11);
        running = false;
        assertThat(passedOfEleven("grizzly", 0)).isEqualTo(11);
    }

    private long passedOfEleven(String logger, int second) {
        LogRecord record = new LogRecord(Level.SEVERE, "Something failed");
        record.setLoggerName(logger);
        record.setInstant(START.plusSeconds(second));
        return IntStream.range(0, 11).filter(i -> filter.isLoggable(record)).count();
    }
}
