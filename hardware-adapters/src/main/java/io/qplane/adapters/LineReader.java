package io.qplane.adapters;

/** Makes samples of lines of text. Called by one thread at a time. */
@FunctionalInterface
public interface LineReader {
  /**
   * Reads one whole line that is not blank.
   *
   * @throws IllegalArgumentException if the line is unreadable; it is counted, and reading goes on
   */
  void read(String line, Sink sink);

  /** Shows one of the first lines of a file whose old content is passed over, such as a header. */
  default void preview(String line) {}

  /** Says that no more lines follow. */
  default void end(Sink sink) {}
}
