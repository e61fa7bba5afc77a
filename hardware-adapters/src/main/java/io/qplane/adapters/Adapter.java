package io.qplane.adapters;

import java.util.Map;

/**
 * Turns what one kind of equipment emits into samples. An implementation has a public constructor
 * without parameters and is listed in {@code META-INF/services/io.qplane.adapters.Adapter}.
 */
public interface Adapter {
  /** Returns the name by which {@code format} selects this adapter. */
  String format();

  /**
   * Returns this adapter's own options, each with a sentence of help. Names are lower case, with
   * underscores. The common ones ({@code file}, {@code from}, {@code link}, {@code links}, {@code
   * qpu} and {@code timestamping}) are not listed.
   */
  default Map<String, String> options() {
    return Map.of();
  }

  /**
   * Checks the settings and returns a source that has opened nothing yet. A common option that was
   * given and that this method does not ask for is reported to the user as a mistake.
   *
   * @throws IllegalArgumentException from {@link Settings#error}
   */
  Source configure(Settings settings);
}
