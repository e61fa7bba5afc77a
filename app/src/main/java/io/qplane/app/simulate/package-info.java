/** {@code qplane simulate}: sizing a farm by replaying a workload. */
@NullMarked
package io.qplane.app.simulate;

import org.jspecify.annotations.NullMarked;
