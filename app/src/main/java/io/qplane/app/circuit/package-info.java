/** The commands that read and partition circuits, with no server. */
@NullMarked
package io.qplane.app.circuit;

import org.jspecify.annotations.NullMarked;
