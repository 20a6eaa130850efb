/** What monitoring systems ask: Prometheus metrics and MicroProfile Health. */
@NullMarked
package dev.countersign.web.monitoring;

import org.jspecify.annotations.NullMarked;
