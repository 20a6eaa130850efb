package dev.countersign.bench.fleet;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.countersign.e2e.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads from outside, on Linux, whatever could grow in a server with the embedded database. */
record Gauges(Server server, Path folder) {
    static final String DATABASE_FILE = "Database file, MB";

    private static final int COPIES = 5;

    static String rowsOf(String table) {
        return "Rows of `" + table + "`";
    }

    /** Leaves the heap's histogram in the folder, for finding what grew. */
    Map<String, Double> read(int number) throws IOException, SQLException {
        LiveHeap heap = LiveHeap.of(server);
        Files.writeString(folder.resolve("heap-" + number + ".txt"), heap.histogram());
        Map<String, Double> gauges = new LinkedHashMap<>();
        gauges.put("Heap after collection, MB", heap.megabytes());
        gauges.put("Threads", entries("task"));
        gauges.put("Open files and connections", entries("fd"));
        gauges.put("Database connections", (double) heap.instances("com.zaxxer.hikari.pool.PoolEntry"));
        gauges.put(DATABASE_FILE, Files.size(database()) / (double) (1 << 20));
        gauges.putAll(rows());
        return gauges;
    }

    private Path database() {
        return server.home().resolve("database.mv.db");
    }

    private double entries(String name) throws IOException {
        try (Stream<Path> entries = Files.list(Path.of("/proc", String.valueOf(server.pid()), name))) {
            return (double) entries.count();
        }
    }

    /** The server has its file locked, so this counts in a copy. One that a write has torn is made again. */
    Map<String, Double> rows() throws IOException, SQLException {
        for (int attempt = 1; ; attempt++) {
            Files.copy(database(), folder.resolve("copy.mv.db"), REPLACE_EXISTING);
            try (Connection copy =
                    DriverManager.getConnection("jdbc:h2:file:" + folder.resolve("copy"), "countersign", "")) {
                return rows(copy);
            } catch (SQLException e) {
                if (attempt == COPIES) {
                    throw e;
                }
            }
        }
    }

    private static Map<String, Double> rows(Connection database) throws SQLException {
        Map<String, Double> rows = new TreeMap<>();
        try (Statement statement = database.createStatement();
                ResultSet tables = statement.executeQuery(
                        "select table_name, lower(table_name) from information_schema.tables where table_schema = 'PUBLIC'")) {
            while (tables.next()) {
                try (Statement counting = database.createStatement();
                        ResultSet count =
                                counting.executeQuery("select count(*) from \"" + tables.getString(1) + "\"")) {
                    count.next();
                    rows.put(rowsOf(tables.getString(2)), count.getDouble(1));
                }
            }
        }
        return rows;
    }
}
