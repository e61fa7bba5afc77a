/** What the tests of several modules share. */
@NullMarked
package io.qplane.testing;

import org.jspecify.annotations.NullMarked;
