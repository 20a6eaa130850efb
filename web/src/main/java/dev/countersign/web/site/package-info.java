/** What other sites call, and the administration of sites. */
@NullMarked
package dev.countersign.web.site;

import org.jspecify.annotations.NullMarked;
