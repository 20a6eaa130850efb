/** The one way to read and write JSON, with errors that name the field and never repeat a value. */
@NullMarked
package dev.countersign.core.json;

import org.jspecify.annotations.NullMarked;
