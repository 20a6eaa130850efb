package dev.countersign.ejb.browse;

import dev.countersign.ejb.TestPostgres;
import java.util.Map;

class TablesOnPostgresTest extends TablesTest {
    @Override
    Map<String, String> database() {
        return TestPostgres.shared().newDatabase().settings();
    }
}
