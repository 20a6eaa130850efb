/** What every page is built from: its query, its dialogs, its tables and the way values are shown. */
@NullMarked
package dev.countersign.console.page;

import org.jspecify.annotations.NullMarked;
