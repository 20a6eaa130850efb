/** The application under {@code /api}, and what its resources share: JSON, problems, paging and the admin's token. */
@NullMarked
package dev.countersign.web.api;

import org.jspecify.annotations.NullMarked;
