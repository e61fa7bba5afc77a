package io.qplane.server.model;

import java.time.Instant;

/**
 * What telemetry says of one {@link Gauge}.
 *
 * @param value in picoseconds; {@link #TOO_FEW_SAMPLES} until the estimator has an opinion
 */
public record Reading(long value, Instant lastSampleTime, boolean stale) {
  public static final long TOO_FEW_SAMPLES = -1;
}
