package dev.countersign.core.join;

/** Builds the commands that join a node, ready to paste into a POSIX shell. */
public final class JoinCommandLine {
    private JoinCommandLine() {}

    public static String of(String server, String ticket, String node) {
        return "countersign join --server " + word(server) + " --ticket " + word(ticket) + " --dir " + folder(node);
    }

    /** The folder that the command joins into, as a word for the shell. */
    public static String folder(String node) {
        // A folder named after any id must not look like an option, or be hidden.
        return word(Character.isLetterOrDigit(node.charAt(0)) ? node : "node" + node);
    }

    /** The command that joins by a join rule, with a placeholder for the token's file. */
    public static String byRule(String server, String fingerprint, String rule) {
        return "countersign join --server " + word(server) + " --site-fingerprint " + word(fingerprint) + " --rule "
                + word(rule) + " --token-file TOKEN-FILE --dir " + word(rule);
    }

    private static String word(String text) {
        return text.matches("[\\w./:@-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }
}
