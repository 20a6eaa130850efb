/** The pages about keyrings and their rotations. */
@NullMarked
package dev.countersign.console.keyring;

import org.jspecify.annotations.NullMarked;
