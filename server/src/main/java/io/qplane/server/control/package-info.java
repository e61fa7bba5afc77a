/** What the active server does: allocating, leasing and keeping the farm current. */
@NullMarked
package io.qplane.server.control;

import org.jspecify.annotations.NullMarked;
