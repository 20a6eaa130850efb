/** A node's side of Countersign: its folder, joining, heartbeats, current secrets and signing. */
@NullMarked
package dev.countersign.client;

import org.jspecify.annotations.NullMarked;
