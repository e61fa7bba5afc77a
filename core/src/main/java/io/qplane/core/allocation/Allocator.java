package io.qplane.core.allocation;

/** A way to place a batch. Implementations are thread-safe. */
public interface Allocator {
  /** Returns a valid plan: the best one found by the deadline, at worst an empty one. */
  Plan allocate(Problem problem, Deadline deadline);

  /** Returns this allocator with {@link PlanVerifier} behind it. */
  default Allocator verified() {
    return (problem, deadline) -> PlanVerifier.verify(problem, allocate(problem, deadline));
  }
}
