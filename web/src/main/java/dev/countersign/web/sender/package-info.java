/** Keeps senders that stall or hang up from using up the server's threads and its log. */
@NullMarked
package dev.countersign.web.sender;

import org.jspecify.annotations.NullMarked;
