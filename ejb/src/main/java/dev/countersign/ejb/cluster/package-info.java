/** The members of an existing cluster, which announce themselves in envelopes. */
@NullMarked
package dev.countersign.ejb.cluster;

import org.jspecify.annotations.NullMarked;
