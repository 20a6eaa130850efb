/** The schema. One set of migrations serves H2 and PostgreSQL. */
@NullMarked
package dev.countersign.db;

import org.jspecify.annotations.NullMarked;
