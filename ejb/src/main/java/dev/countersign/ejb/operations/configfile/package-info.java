/** Configuration as a file: exports trust as YAML, and plans and applies such files. */
@NullMarked
package dev.countersign.ejb.operations.configfile;

import org.jspecify.annotations.NullMarked;
