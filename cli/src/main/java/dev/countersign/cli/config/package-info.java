/** The commands that export, plan and apply configuration files. */
@NullMarked
package dev.countersign.cli.config;

import org.jspecify.annotations.NullMarked;
