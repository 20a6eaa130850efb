/** The admin API for tickets. */
@NullMarked
package dev.countersign.web.ticket;

import org.jspecify.annotations.NullMarked;
