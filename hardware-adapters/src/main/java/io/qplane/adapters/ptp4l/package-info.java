/** Classical latency and link faults from linuxptp. */
@NullMarked
package io.qplane.adapters.ptp4l;

import org.jspecify.annotations.NullMarked;
