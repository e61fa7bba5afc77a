/** Translates between the qplane.v1 messages and the model. */
@NullMarked
package io.qplane.server.mapping;

import org.jspecify.annotations.NullMarked;
