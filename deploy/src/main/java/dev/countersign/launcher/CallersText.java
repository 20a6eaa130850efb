package dev.countersign.launcher;

import java.util.Set;
import java.util.logging.Filter;
import java.util.logging.LogRecord;

/** Keeps out of the log what Payara says about a bad request: it quotes the request, and anyone can cause it at will. */
public final class CallersText implements Filter {
    private static final Set<String> BAD_TRACE_HEADER = Set.of("NCLS-CORE-00099", "NCLS-CORE-00100");

    /** It quotes a form's field that has a broken escape, even if that is a password. */
    private static final String FORM_PARSER = "org.glassfish.grizzly.http.util.Parameters";

    @Override
    public boolean isLoggable(LogRecord record) {
        return !FORM_PARSER.equals(record.getLoggerName())
                && !BAD_TRACE_HEADER.contains(String.valueOf(record.getMessage()));
    }
}
