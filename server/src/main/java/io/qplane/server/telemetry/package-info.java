/** Turns samples into estimates. */
@NullMarked
package io.qplane.server.telemetry;

import org.jspecify.annotations.NullMarked;
