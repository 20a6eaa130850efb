/** What Payara's HTTP server lacks. Only these classes are loaded where Payara's own can be seen. */
@NullMarked
package dev.countersign.launcher.grizzly;

import org.jspecify.annotations.NullMarked;
