package io.qplane.server.model;

import com.google.common.primitives.ImmutableDoubleArray;
import java.time.Instant;
import java.util.List;

/**
 * Estimates together with the batches that went into them. They are stored in one transaction, so
 * that after a restart a batch has either counted or is new.
 *
 * @param forgottenSenders those that made way for others
 */
public record Checkpoint(
    List<Entry> estimates, List<Sender> senders, List<String> forgottenSenders) {
  /** A reading, and what its estimator needs to go on. */
  public record Entry(
      Gauge gauge, Reading reading, boolean hardware, ImmutableDoubleArray memory) {}

  /** The last batch that was applied from one run of one agent. */
  public record Sender(String id, long sequence, Instant time) {}

  public boolean isEmpty() {
    return estimates.isEmpty() && senders.isEmpty() && forgottenSenders.isEmpty();
  }
}
