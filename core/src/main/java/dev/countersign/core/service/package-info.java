/** What a service that verifies for itself tells its site, and how far the site believes it. */
@NullMarked
package dev.countersign.core.service;

import org.jspecify.annotations.NullMarked;
