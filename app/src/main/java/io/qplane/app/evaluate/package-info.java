/** {@code qplane evaluate}: section V of Bahrani et al., run again. */
@NullMarked
package io.qplane.app.evaluate;

import org.jspecify.annotations.NullMarked;
