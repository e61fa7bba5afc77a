package io.qplane.adapters;

import io.qplane.v1.Sample;
import java.util.Map;

/**
 * Takes a source's samples, and its account of the input that gave none. Thread-safe. Logging is
 * limited in rate, so every method may be called for every line.
 */
public interface Sink {
  /** Takes a sample without waiting for the server. One with no time gets the current time. */
  void accept(Sample sample);

  /** Counts and logs damaged input. The message names the place and the cause. */
  void unreadable(String message);

  /**
   * Counts sound input that holds no measurement, such as "the servo is not locked". The reason is
   * one of a few fixed phrases; a source that stays silent is explained by them.
   */
  void skip(String reason);

  /** Logs something that the operator should know. */
  void warn(String message);

  /** Shows what a recording holds, in place of samples. Only {@code agent read} prints it. */
  default void describe(Map<String, ?> facts) {}
}
