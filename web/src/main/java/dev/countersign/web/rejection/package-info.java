/** The admin API's rejections. */
@NullMarked
package dev.countersign.web.rejection;

import org.jspecify.annotations.NullMarked;
