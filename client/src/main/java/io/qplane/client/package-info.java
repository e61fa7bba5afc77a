/** The Java client of a qplane server. This package and {@code io.qplane.v1} are supported API. */
@NullMarked
package io.qplane.client;

import org.jspecify.annotations.NullMarked;
