/** The routes that protected services call. */
@NullMarked
package dev.countersign.web.service;

import org.jspecify.annotations.NullMarked;
