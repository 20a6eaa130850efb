/** The commands that make sites each other's peers, and show how they stand. */
@NullMarked
package dev.countersign.cli.site;

import org.jspecify.annotations.NullMarked;
