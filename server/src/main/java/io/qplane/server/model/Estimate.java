package io.qplane.server.model;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A value that allocation uses, and where it comes from. */
public record Estimate(long picos, Source source, Optional<Instant> lastSampleTime) {
  /** Named as in the API. */
  public enum Source {
    CONFIGURED,
    MEASURED,
    STALE
  }

  /** Silence never flatters: a stale value is the worse of the measured and the configured one. */
  static Estimate of(Gauge.Kind kind, long configured, @Nullable Reading reading) {
    if (reading == null) {
      return new Estimate(configured, Source.CONFIGURED, Optional.empty());
    }
    Optional<Instant> time = Optional.of(reading.lastSampleTime());
    long measured = reading.value();
    if (measured == Reading.TOO_FEW_SAMPLES) {
      return new Estimate(configured, Source.CONFIGURED, time);
    }
    if (!reading.stale()) {
      return new Estimate(measured, Source.MEASURED, time);
    }
    long worse = kind.ofLink() ? Math.max(configured, measured) : Math.min(configured, measured);
    return new Estimate(worse, Source.STALE, time);
  }
}
