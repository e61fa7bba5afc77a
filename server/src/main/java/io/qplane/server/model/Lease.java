package io.qplane.server.model;

import java.time.Duration;
import java.time.Instant;

/**
 * The right to an assignment's qubits, until a time.
 *
 * @param number orders the leases by age
 * @param duration what a renewal grants unless it asks for another
 * @param owner empty on a server without authentication
 * @param jobId empty unless the scheduler made it
 */
public record Lease(
    String id,
    long number,
    Status status,
    Assignment assignment,
    Instant createTime,
    Instant expireTime,
    Duration duration,
    String owner,
    String jobId) {
  public static final Duration DEFAULT_DURATION = Duration.ofSeconds(60);
  public static final Duration MAX_DURATION = Duration.ofDays(7);

  /** Named as in the API, and stored. */
  public enum Status {
    ACTIVE,
    RELEASED,
    EXPIRED
  }

  public boolean active() {
    return status == Status.ACTIVE;
  }

  public Lease with(Status next, Instant until) {
    return new Lease(id, number, next, assignment, createTime, until, duration, owner, jobId);
  }
}
