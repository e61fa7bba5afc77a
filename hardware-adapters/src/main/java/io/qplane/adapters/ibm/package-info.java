/** T1 and T2 from IBM's calibration data. */
@NullMarked
package io.qplane.adapters.ibm;

import org.jspecify.annotations.NullMarked;
