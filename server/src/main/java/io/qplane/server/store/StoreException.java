package io.qplane.server.store;

import com.google.common.base.Throwables;

/** The database could not be opened, read or written. */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public StoreException(String message) {
    super(message);
  }

  /** Adds the root cause's message, and no other: JDBI's quote the statement and its values. */
  public StoreException(String what, Throwable cause) {
    super(what + ": " + Throwables.getRootCause(cause).getMessage(), cause);
  }
}
