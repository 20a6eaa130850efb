/** What every command shares: the environment, input, output and exit codes. */
@NullMarked
package dev.countersign.cli.shell;

import org.jspecify.annotations.NullMarked;
