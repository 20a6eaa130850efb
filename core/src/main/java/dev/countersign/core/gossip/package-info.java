/** How sites merge what they know, so that all end up alike whatever the order in which they hear it. */
@NullMarked
package dev.countersign.core.gossip;

import org.jspecify.annotations.NullMarked;
