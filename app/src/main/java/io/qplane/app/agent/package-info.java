/** The {@code qplane agent} commands that need more than the adapters module has. */
@NullMarked
package io.qplane.app.agent;

import org.jspecify.annotations.NullMarked;
