/** Drives the real scheduler on a simulated clock. */
@NullMarked
package io.qplane.server.simulation;

import org.jspecify.annotations.NullMarked;
