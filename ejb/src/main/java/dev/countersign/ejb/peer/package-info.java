/** The other sites: who they are, which keys are pinned for them, and how a sealed message gets to one. */
@NullMarked
package dev.countersign.ejb.peer;

import org.jspecify.annotations.NullMarked;
