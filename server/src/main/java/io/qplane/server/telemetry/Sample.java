package io.qplane.server.telemetry;

import io.qplane.server.model.Gauge;

/**
 * One measurement.
 *
 * @param value in picoseconds, above zero for T1 and T2; or 1 and 0 for a link that is up and down
 * @param failed the wait ended without an ebit
 * @param timeNanos since the Unix epoch; 0 for on arrival
 */
public record Sample(Gauge gauge, long value, boolean failed, long timeNanos, Stamp stamp) {
  /** What timed it. */
  public enum Stamp {
    HARDWARE,
    SOFTWARE,
    OTHER
  }
}
