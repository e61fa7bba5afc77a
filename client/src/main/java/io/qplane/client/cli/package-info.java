/** The commands that talk to a server, and what all commands share. Not supported as Java API. */
@NullMarked
package io.qplane.client.cli;

import org.jspecify.annotations.NullMarked;
