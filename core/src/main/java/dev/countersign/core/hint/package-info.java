/** Finds out which of the usual mistakes made a request fail. It only explains: nothing here can accept a request. */
@NullMarked
package dev.countersign.core.hint;

import org.jspecify.annotations.NullMarked;
