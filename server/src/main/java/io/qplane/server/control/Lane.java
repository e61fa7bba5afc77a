package io.qplane.server.control;

import com.google.common.util.concurrent.Uninterruptibles;
import io.qplane.core.allocation.Deadline;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * Lets solves take turns, first come first served. Solves that run at once all want the same best
 * QPUs, and all but one are wasted; in turns, each plans on what the last one left.
 *
 * <p>It saves work and guards nothing: a caller who has waited half its time goes ahead regardless.
 */
final class Lane {
  private final Semaphore permit = new Semaphore(1, true);
  private final AtomicInteger callers = new AtomicInteger();
  private final LongSupplier nanoClock;

  Lane(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
  }

  Turn enter(Deadline deadline) {
    callers.incrementAndGet();
    long patience = deadline.remainingNanos() / 2;
    return new Turn(
        Uninterruptibles.tryAcquireUninterruptibly(permit, patience, TimeUnit.NANOSECONDS));
  }

  /** One caller's stay. */
  final class Turn implements AutoCloseable {
    private final boolean holdsPermit;

    private Turn(boolean holdsPermit) {
      this.holdsPermit = holdsPermit;
    }

    /** Returns a deadline that leaves the other callers, present or yet to come, their shares. */
    Deadline share(Deadline deadline) {
      long start = nanoClock.getAsLong();
      long budget = deadline.remainingNanos();
      long least = Solver.LEAST_TIME.toNanos();
      return deadline.orWhen(
          () ->
              nanoClock.getAsLong() - start > Math.max(least, budget / Math.max(1, callers.get())));
    }

    @Override
    public void close() {
      callers.decrementAndGet();
      if (holdsPermit) {
        permit.release();
      }
    }
  }
}
