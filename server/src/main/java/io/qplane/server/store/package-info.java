/** What survives a restart, and the SQL database that holds it. */
@NullMarked
package io.qplane.server.store;

import org.jspecify.annotations.NullMarked;
