/** What every gRPC call passes before it reaches a service: identity, rule, limits and log. */
@NullMarked
package io.qplane.server.gate;

import org.jspecify.annotations.NullMarked;
