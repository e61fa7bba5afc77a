/** The allocators of Bahrani et al., kept to compare with. */
@NullMarked
package io.qplane.core.allocation.baseline;

import org.jspecify.annotations.NullMarked;
