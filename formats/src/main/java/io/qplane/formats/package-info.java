/** Reads text as people really save it, and says where and why when it cannot. */
@NullMarked
package io.qplane.formats;

import org.jspecify.annotations.NullMarked;
