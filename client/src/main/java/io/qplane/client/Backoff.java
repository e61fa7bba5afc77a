package io.qplane.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.Status;
import java.util.concurrent.ThreadLocalRandom;

/** Pauses that grow, with jitter so that clients do not all come back at once. */
final class Backoff {
  private static final long FIRST_NANOS = MILLISECONDS.toNanos(25);
  // Short, because it adds to the time that a failover takes.
  private static final long LONGEST_NANOS = MILLISECONDS.toNanos(500);

  private long nextNanos = FIRST_NANOS;

  /** Sleeps; an interrupt is CANCELLED, as in gRPC's blocking calls. */
  void pause(long atMostNanos) {
    pauseBeyond(0, atMostNanos);
  }

  /** Sleeps for {@code leastNanos}, and then as {@link #pause} does. */
  void pauseBeyond(long leastNanos, long atMostNanos) {
    long nanos = ThreadLocalRandom.current().nextLong(nextNanos / 2, nextNanos);
    try {
      NANOSECONDS.sleep(leastNanos + Math.min(nanos, atMostNanos));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").withCause(e).asRuntimeException();
    }
    nextNanos = Math.min(2 * nextNanos, LONGEST_NANOS);
  }

  void reset() {
    nextNanos = FIRST_NANOS;
  }
}
