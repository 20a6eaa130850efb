package dev.countersign.ejb.operations.configfile;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Configuration files to plan or apply.
 *
 * @param files the YAML or JSON text of each, by the name under which its mistakes are reported
 * @param prune also deletes what the files do not name
 * @param force saves a policy's restriction although a verifier or site cannot enforce it
 * @param plan if given, the files are applied only if their plan still has this id
 */
public record ConfigRequest(
        @Nullable Map<String, String> files,
        boolean prune,
        boolean force,
        @Nullable String plan) {

    /** The most text in all files together. */
    public static final int MAX_CHARACTERS = 8 << 20;

    public static ConfigRequest of(String name, String text, boolean prune) {
        return new ConfigRequest(Map.of(name, text), prune, false, null);
    }

    @Override
    public String toString() {
        return "ConfigRequest[" + plan + "]";
    }
}
