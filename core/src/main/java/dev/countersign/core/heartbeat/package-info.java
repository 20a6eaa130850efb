/** What a node reports, what it is told in return, and what its reports say about its health. */
@NullMarked
package dev.countersign.core.heartbeat;

import org.jspecify.annotations.NullMarked;
