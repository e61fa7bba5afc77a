package io.qplane.tests.failover;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Waits for what other processes do without telling. */
final class Polling {
  private Polling() {}

  static void until(String what, BooleanSupplier done) {
    long start = System.nanoTime();
    while (!done.getAsBoolean()) {
      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .as("the wait for %s", what)
          .isLessThan(Duration.ofMinutes(2));
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
    }
  }
}
