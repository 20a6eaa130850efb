/** Runs the WAR on Payara Micro in this process, and says in one line why when it cannot. It needs only the JDK. */
@NullMarked
package dev.countersign.launcher;

import org.jspecify.annotations.NullMarked;
