/** The admin API's audit log. */
@NullMarked
package dev.countersign.web.audit;

import org.jspecify.annotations.NullMarked;
