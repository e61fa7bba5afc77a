package io.qplane.formats;

/**
 * A mistake in what a user gave us. The message names the place and the cause, and is shown as it
 * is, with no stack trace.
 */
public class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
