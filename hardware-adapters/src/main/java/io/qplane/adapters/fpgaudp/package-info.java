/** Either latency, in UDP datagrams straight from gateware. */
@NullMarked
package io.qplane.adapters.fpgaudp;

import org.jspecify.annotations.NullMarked;
