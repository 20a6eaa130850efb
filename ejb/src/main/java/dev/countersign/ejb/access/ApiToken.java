package dev.countersign.ejb.access;

import java.time.Instant;

/** A named token as administrators see it, without its secret. */
public record ApiToken(String name, Role role, Instant created, String createdBy, Instant expires, boolean expired) {}
