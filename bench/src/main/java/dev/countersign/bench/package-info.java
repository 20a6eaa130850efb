/** Speeds as ratios: two kinds of work take short turns in one run, so that whatever disturbs the machine disturbs both. */
@NullMarked
package dev.countersign.bench;

import org.jspecify.annotations.NullMarked;
