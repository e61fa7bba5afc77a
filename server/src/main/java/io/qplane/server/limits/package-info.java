/** What callers may take of the server: calls, streams, rate and memory. */
@NullMarked
package io.qplane.server.limits;

import org.jspecify.annotations.NullMarked;
