/** Verifies requests for services in any language, and forwards what it accepts. */
@NullMarked
package dev.countersign.web.gateway;

import org.jspecify.annotations.NullMarked;
