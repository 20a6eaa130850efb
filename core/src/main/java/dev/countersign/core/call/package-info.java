/** A node's calls to its site, signed with the node's own key, and the site's replies. */
@NullMarked
package dev.countersign.core.call;

import org.jspecify.annotations.NullMarked;
