package io.qplane.adapters.agent;

import java.util.random.RandomGenerator;

/** Waits that double from 0.1 s to 5 s, jittered so that agents do not return all at once. */
final class Backoff {
  private static final long FIRST_MILLIS = 100;
  private static final long LONGEST_MILLIS = 5_000;

  private final RandomGenerator random;
  private long millis = FIRST_MILLIS;

  Backoff(RandomGenerator random) {
    this.random = random;
  }

  long nextMillis() {
    long wait = random.nextLong(millis / 2, millis + 1);
    millis = Math.min(2 * millis, LONGEST_MILLIS);
    return wait;
  }

  void reset() {
    millis = FIRST_MILLIS;
  }
}
