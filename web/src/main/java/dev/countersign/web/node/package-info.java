/** The admin API's nodes and allowlist. */
@NullMarked
package dev.countersign.web.node;

import org.jspecify.annotations.NullMarked;
