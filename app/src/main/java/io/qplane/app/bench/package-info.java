/** {@code qplane bench}: each speed and quality target, measured beside its baseline in one run. */
@NullMarked
package io.qplane.app.bench;

import org.jspecify.annotations.NullMarked;
