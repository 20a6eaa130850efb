/** The page that lists a site's instances. */
@NullMarked
package dev.countersign.console.instance;

import org.jspecify.annotations.NullMarked;
