/** The admin API's policies. */
@NullMarked
package dev.countersign.web.policy;

import org.jspecify.annotations.NullMarked;
