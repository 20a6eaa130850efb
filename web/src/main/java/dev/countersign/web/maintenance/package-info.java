/** The routes that look after the site itself: backups and the master key. */
@NullMarked
package dev.countersign.web.maintenance;

import org.jspecify.annotations.NullMarked;
