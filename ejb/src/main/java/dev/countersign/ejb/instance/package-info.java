/** The site's running instances, known by their own heartbeats. */
@NullMarked
package dev.countersign.ejb.instance;

import org.jspecify.annotations.NullMarked;
