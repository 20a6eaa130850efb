/** The page about this site and its peers. */
@NullMarked
package dev.countersign.console.site;

import org.jspecify.annotations.NullMarked;
