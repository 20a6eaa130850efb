/** The routes of keyrings and their rotation. */
@NullMarked
package dev.countersign.web.keyring;

import org.jspecify.annotations.NullMarked;
