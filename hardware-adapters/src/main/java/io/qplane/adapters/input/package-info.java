/** Followed files, lines, cells and numbers: what several adapters share. */
@NullMarked
package io.qplane.adapters.input;

import org.jspecify.annotations.NullMarked;
