/** How a command calls the admin API. */
@NullMarked
package dev.countersign.cli.admin;

import org.jspecify.annotations.NullMarked;
