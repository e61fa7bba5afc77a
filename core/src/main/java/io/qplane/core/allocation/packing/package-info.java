/**
 * The default allocator: set packing with one column for each circuit and set of QPUs. {@link
 * io.qplane.core.allocation.packing.PackingAllocator} describes how the parts fit together.
 */
@NullMarked
package io.qplane.core.allocation.packing;

import org.jspecify.annotations.NullMarked;
