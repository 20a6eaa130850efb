/** What verification leaves behind: grouped rejections, counts by policy and evidence of which secrets are in use. All of it is bounded, gathered in memory and handed over in batches. */
@NullMarked
package dev.countersign.core.rejection;

import org.jspecify.annotations.NullMarked;
