/** What the readers of calibration files share. */
@NullMarked
package io.qplane.adapters.calibration;

import org.jspecify.annotations.NullMarked;
