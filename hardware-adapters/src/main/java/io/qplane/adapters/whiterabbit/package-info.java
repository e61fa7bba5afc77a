/** Classical latency and link faults from the White Rabbit PTP core's console. */
@NullMarked
package io.qplane.adapters.whiterabbit;

import org.jspecify.annotations.NullMarked;
