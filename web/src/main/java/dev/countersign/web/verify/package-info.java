/** The server's own protected route, and whether it is ready to verify. */
@NullMarked
package dev.countersign.web.verify;

import org.jspecify.annotations.NullMarked;
