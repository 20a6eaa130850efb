/** The command that lists a site's instances. */
@NullMarked
package dev.countersign.cli.instance;

import org.jspecify.annotations.NullMarked;
