/** The mutable state, and the one writer that changes and stores it. */
@NullMarked
package io.qplane.server.state;

import org.jspecify.annotations.NullMarked;
