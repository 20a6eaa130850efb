package dev.countersign.core.hint;

import dev.countersign.core.Labelled;

/** The common mistakes that make a caller's request fail verification. */
public enum Hint implements Labelled {
    CLOCK_SKEW,
    TIMESTAMP_UNIT,
    SECRET_WHITESPACE,
    SECRET_ENCODING,
    OTHER_KEYRING,
    QUERY_OMITTED,
    PATH_PREFIX,
    PATH_ENCODING,
    TARGET_REWRITTEN,
    FULL_URL,
    METHOD_CASE,
    AUTHORITY_CHANGED,
    BODY_RESERIALISED,
    BODY_OMITTED,
    TOKEN_EXPIRED
}
