package io.qplane.server.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection, used by one thread at a time and replaced after any error. */
final class Session {
  private static final Logger log = LoggerFactory.getLogger(Session.class);

  private final Jdbi jdbi;

  @GuardedBy("this")
  private @Nullable Handle handle;

  @GuardedBy("this")
  private boolean closed;

  Session(Jdbi jdbi) {
    this.jdbi = jdbi;
  }

  /** Runs the work. If the database fails, {@code trouble} begins the exception's message. */
  @CanIgnoreReturnValue
  synchronized <T> T call(String trouble, Function<Handle, T> work) {
    if (closed) {
      throw new StoreException("the store is closed.");
    }
    try {
      if (handle == null) {
        handle = jdbi.open();
      }
      return work.apply(handle);
    } catch (JdbiException | StoreException e) {
      // A connection is in an unknown state after an error; a new one never is.
      disconnect();
      throw e instanceof StoreException ? e : new StoreException(trouble, e);
    }
  }

  /** Waits for the work under way. */
  synchronized void close() {
    closed = true;
    disconnect();
  }

  @GuardedBy("this")
  private void disconnect() {
    Handle open = handle;
    handle = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (JdbiException e) {
      log.debug("The connection did not close cleanly", e);
    }
  }
}
