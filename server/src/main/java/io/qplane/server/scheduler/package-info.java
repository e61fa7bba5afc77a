/** The scheduling policy, as functions of what waits and what runs. No locks, no storage. */
@NullMarked
package io.qplane.server.scheduler;

import org.jspecify.annotations.NullMarked;
