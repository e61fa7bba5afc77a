/** {@code qplane demo}: a real server and agent around a simulated farm. */
@NullMarked
package io.qplane.app.demo;

import org.jspecify.annotations.NullMarked;
