/** Runs sources and delivers their samples to the server. */
@NullMarked
package io.qplane.adapters.agent;

import org.jspecify.annotations.NullMarked;
