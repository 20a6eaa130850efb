/** Administers keyrings and their versions. */
@NullMarked
package dev.countersign.ejb.keyring;

import org.jspecify.annotations.NullMarked;
