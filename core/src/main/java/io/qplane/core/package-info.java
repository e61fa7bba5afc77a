/** The model, circuits and allocators as a plain library, with no gRPC, storage or clocks. */
@NullMarked
package io.qplane.core;

import org.jspecify.annotations.NullMarked;
