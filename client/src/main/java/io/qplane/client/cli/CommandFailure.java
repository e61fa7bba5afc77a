package io.qplane.client.cli;

/** Ends a command with a message for its user, no stack trace, and {@link Exit#FAILURE}. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public CommandFailure(String message) {
    super(message);
  }

  public CommandFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
