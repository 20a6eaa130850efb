/** The pages that say why a request was refused. */
@NullMarked
package dev.countersign.console.rejection;

import org.jspecify.annotations.NullMarked;
