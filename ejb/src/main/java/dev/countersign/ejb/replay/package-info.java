/** The replay stores that need the server, and the choice among them. */
@NullMarked
package dev.countersign.ejb.replay;

import org.jspecify.annotations.NullMarked;
