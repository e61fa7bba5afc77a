/** T1 and T2 from Amazon Braket's device properties. */
@NullMarked
package io.qplane.adapters.braket;

import org.jspecify.annotations.NullMarked;
