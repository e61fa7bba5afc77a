/**
 * The read-only dashboard. Its files are resources of this package; the records here are the JSON
 * that they fetch, which {@code types.js} mirrors. Neither is part of the API.
 */
@NullMarked
package io.qplane.server.dashboard;

import org.jspecify.annotations.NullMarked;
