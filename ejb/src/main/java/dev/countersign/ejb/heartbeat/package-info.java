/** Answering heartbeats, storing what they report, and noticing silence. */
@NullMarked
package dev.countersign.ejb.heartbeat;

import org.jspecify.annotations.NullMarked;
