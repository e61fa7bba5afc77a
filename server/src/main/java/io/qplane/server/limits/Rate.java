package io.qplane.server.limits;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** A token bucket that holds one second's worth, kept as the time when it is full. Thread-safe. */
public final class Rate {
  private static final long SECOND_NANOS = 1_000_000_000;

  private final long spacingNanos;
  private final LongSupplier nanoClock;
  private final AtomicLong fullAtNanos;

  public Rate(int perSecond, LongSupplier nanoClock) {
    spacingNanos = SECOND_NANOS / perSecond;
    this.nanoClock = nanoClock;
    fullAtNanos = new AtomicLong(nanoClock.getAsLong());
  }

  /** Takes a token and returns 0, or returns the nanoseconds until there is one. */
  public long tryTake() {
    long now = nanoClock.getAsLong();
    while (true) {
      long fullAt = fullAtNanos.get();
      long debt = Math.max(0, fullAt - now) + spacingNanos;
      if (debt > SECOND_NANOS) {
        return debt - SECOND_NANOS;
      }
      if (fullAtNanos.compareAndSet(fullAt, now + debt)) {
        return 0;
      }
    }
  }
}
