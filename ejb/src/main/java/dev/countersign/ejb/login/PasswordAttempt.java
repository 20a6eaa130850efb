package dev.countersign.ejb.login;

import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.directory.LoginName;

/** What was typed into the login form, and where from. */
public record PasswordAttempt(LoginName name, Secret password, String source) {}
