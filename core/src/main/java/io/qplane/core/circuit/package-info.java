/** Circuits as sequences of basic operations, and their interaction graphs. */
@NullMarked
package io.qplane.core.circuit;

import org.jspecify.annotations.NullMarked;
