/** Starts a server: its listeners, and the wiring of everything behind them. */
@NullMarked
package io.qplane.server;

import org.jspecify.annotations.NullMarked;
