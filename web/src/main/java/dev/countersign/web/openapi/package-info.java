/** The OpenAPI document, generated from the resources and their records, and so the same on every server. */
@NullMarked
package dev.countersign.web.openapi;

import org.jspecify.annotations.NullMarked;
