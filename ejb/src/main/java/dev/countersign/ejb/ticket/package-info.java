/** Issuing, voiding and redeeming tickets. */
@NullMarked
package dev.countersign.ejb.ticket;

import org.jspecify.annotations.NullMarked;
