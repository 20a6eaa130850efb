package dev.countersign.bench.pages;

import dev.countersign.core.node.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * A copy of the model site whose rows are multiplied in the database, since a server bounds how fast rejections come.
 * At any size a filter matches a full table, so that both sites draw as much.
 */
record GrownSite(Path model, Path home) {
    private static final int TABLE_ROWS = 25;

    void grow(int nodes, int rejections) throws IOException, SQLException {
        try (Stream<Path> files = Files.list(model)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.copy(file, home.resolve(file.getFileName()), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        try (Connection database =
                DriverManager.getConnection("jdbc:h2:file:" + home.resolve("database"), "countersign", "")) {
            database.setAutoCommit(false);
            addNodes(database, nodes);
            addRejections(database, nodes, rejections);
        }
    }

    /** The pending and the unreachable come last, where a search finds them latest. */
    private static void addNodes(Connection database, int nodes) throws SQLException {
        OffsetDateTime now = OffsetDateTime.now(ZoneOffset.UTC);
        multiply(
                database,
                "node",
                nodes,
                (i, row) -> row.putAll(Map.of(
                        "id",
                        host(i),
                        "pending",
                        i > nodes - TABLE_ROWS,
                        "public_key",
                        SigningKey.generate().publicKey().hex())));
        multiply(database, "allowlist_entry", nodes, (i, row) -> row.put("id", host(i)));
        multiply(
                database,
                "presence",
                nodes,
                (i, row) -> row.putAll(Map.of(
                        "node", host(i),
                        "sightings",
                                String.valueOf(row.get("sightings"))
                                        .replace('"' + ModelSite.NODE + '"', '"' + host(i) + '"'),
                        "health", i > nodes - 2 * TABLE_ROWS ? "UNREACHABLE" : "HEALTHY",
                        "last_seen", now.minus(Duration.ofMillis(i * 7919L % 10_000)),
                        "late_at", now.plusDays(1),
                        "unreachable_at", now.plusDays(1))));
        multiply(database, "ticket", nodes, (i, row) -> {
            row.putAll(
                    Map.of("id", UUID.randomUUID(), "hash", host(i), "node", host(i), "created", now.minusSeconds(i)));
            row.put("terms", String.valueOf(row.get("terms")).replace(ModelSite.NODE, host(i)));
        });
        multiply(
                database,
                "audit_entry",
                nodes,
                (i, row) -> row.putAll(Map.of(
                        "id",
                        UUID.randomUUID(),
                        "subject",
                        host(i),
                        "at_time",
                        now.minusSeconds(i),
                        "feed_position",
                        1_000_000L + i)));
    }

    /** Over the last 23 hours. A quarter are a soft policy's, and a quarter claim one node. */
    private static void addRejections(Connection database, int nodes, int rejections) throws SQLException {
        OffsetDateTime now = OffsetDateTime.now(ZoneOffset.UTC);
        Duration apart = Duration.ofHours(23).dividedBy(rejections);
        multiply(
                database,
                "rejection",
                rejections,
                (i, row) -> row.putAll(Map.of(
                        "id",
                        HexFormat.of().toHexDigits((long) i),
                        "policy",
                        i % 4 == 0 ? "reports" : "orders",
                        "passed_on",
                        i % 4 == 0,
                        "reason",
                        i % 2 == 0 ? "replay" : "bad-signature",
                        "claimed_node",
                        host(i % 4 == 1 ? 1 : i % nodes + 1),
                        "source",
                        "10.0." + i / 250 % 250 + "." + i % 250,
                        "failures",
                        i * 7919L % 1000 + 1,
                        "first_seen",
                        now.minus(apart.multipliedBy(i)),
                        "last_seen",
                        now.minus(apart.multipliedBy(i)))));
    }

    /** Adds copies of the table's first row, each changed by {@code vary}, which is given its number from 1. */
    private static void multiply(
            Connection database, String table, int copies, BiConsumer<Integer, Map<String, Object>> vary)
            throws SQLException {
        Map<String, Object> first = new LinkedHashMap<>();
        try (Statement select = database.createStatement();
                ResultSet found = select.executeQuery("select * from " + table)) {
            found.next();
            for (int column = 1; column <= found.getMetaData().getColumnCount(); column++) {
                first.put(found.getMetaData().getColumnName(column).toLowerCase(Locale.ROOT), found.getObject(column));
            }
        }
        String places = String.join(", ", Collections.nCopies(first.size(), "?"));
        try (PreparedStatement insert =
                database.prepareStatement("insert into " + table + " values (" + places + ")")) {
            for (int i = 1; i <= copies; i++) {
                Map<String, Object> row = new LinkedHashMap<>(first);
                vary.accept(i, row);
                int place = 1;
                for (Object value : row.values()) {
                    insert.setObject(place++, value);
                }
                insert.executeUpdate();
                if (i % 1000 == 0 || i == copies) {
                    database.commit();
                }
            }
        }
    }

    private static String host(int number) {
        return String.format(Locale.ROOT, "host-%05d", number);
    }
}
