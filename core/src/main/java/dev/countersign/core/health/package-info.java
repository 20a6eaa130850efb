/** The site's health: what can need attention, and the rules that decide it. Evidence that is missing is never good. */
@NullMarked
package dev.countersign.core.health;

import org.jspecify.annotations.NullMarked;
