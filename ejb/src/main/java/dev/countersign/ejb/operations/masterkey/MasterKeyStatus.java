package dev.countersign.ejb.operations.masterkey;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The progress of the master key's rotation. Keys are named by their ids.
 *
 * @param key the one that encrypts
 * @param next the one that the answering instance is configured with, if it differs
 * @param lackingNext the instances that do not have that one yet
 * @param secretsLeft how many are still under an earlier key
 * @param problems what an operator must do, instance by instance
 */
public record MasterKeyStatus(
        String key, @Nullable String next, List<String> lackingNext, long secretsLeft, List<String> problems) {}
