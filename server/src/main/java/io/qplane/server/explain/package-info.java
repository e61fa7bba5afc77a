/** Tells why a circuit went where it did, or what keeps it waiting, in the API's messages. */
@NullMarked
package io.qplane.server.explain;

import org.jspecify.annotations.NullMarked;
