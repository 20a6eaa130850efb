/** Admin API routes for configuration files. */
@NullMarked
package dev.countersign.web.config;

import org.jspecify.annotations.NullMarked;
