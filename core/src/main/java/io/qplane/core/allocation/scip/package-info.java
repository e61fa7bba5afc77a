/** One narrow interface to SCIP, and the bindings behind it. */
@NullMarked
package io.qplane.core.allocation.scip;

import org.jspecify.annotations.NullMarked;
