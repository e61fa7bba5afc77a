/** Made-up latencies, for demonstrations and tests. */
@NullMarked
package io.qplane.adapters.simulator;

import org.jspecify.annotations.NullMarked;
