/** The commands for keyrings and their rotation. */
@NullMarked
package dev.countersign.cli.keyring;

import org.jspecify.annotations.NullMarked;
