/** The {@code qplane} command: its entry point and the commands that need more than the client. */
@NullMarked
package io.qplane.app;

import org.jspecify.annotations.NullMarked;
