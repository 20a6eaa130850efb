package dev.countersign.ejb.security.login;

import java.time.Instant;

/**
 * A user's latest console login at this site that no logout has ended. It may have timed out, which only its browser knows.
 *
 * @param source the address from which it started
 */
public record LiveLogin(String user, Instant started, String source) {}
