/** The gRPC services. */
@NullMarked
package io.qplane.server.rpc;

import org.jspecify.annotations.NullMarked;
