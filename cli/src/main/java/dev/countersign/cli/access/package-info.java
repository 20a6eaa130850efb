/** The commands for tokens, the directory, logins and the audit log. */
@NullMarked
package dev.countersign.cli.access;

import org.jspecify.annotations.NullMarked;
