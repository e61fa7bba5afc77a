/** Who is calling: callers and their roles, tokens, the access file, and TLS. */
@NullMarked
package io.qplane.server.access;

import org.jspecify.annotations.NullMarked;
