/** Who may enter the console: the Jakarta Security mechanism and identity stores, the login page, and the guards on each request. */
@NullMarked
package dev.countersign.console.login;

import org.jspecify.annotations.NullMarked;
