/** The server's immutable values: the live farm, assignments, leases and jobs. */
@NullMarked
package io.qplane.server.model;

import org.jspecify.annotations.NullMarked;
