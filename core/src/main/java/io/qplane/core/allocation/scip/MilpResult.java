package io.qplane.core.allocation.scip;

import java.util.Optional;

/**
 * What a solve found.
 *
 * @param values the best solution, by variable, if there is one
 * @param bound no solution has a lower objective; negative infinity if nothing is known
 */
public record MilpResult(Status status, Optional<double[]> values, double bound) {
  /** A solve that was stopped, or failed, before it learnt anything. */
  public static final MilpResult NOTHING =
      new MilpResult(Status.UNFINISHED, Optional.empty(), Double.NEGATIVE_INFINITY);

  static final MilpResult INFEASIBLE =
      new MilpResult(Status.INFEASIBLE, Optional.empty(), Double.POSITIVE_INFINITY);

  /** How far the solve got. */
  public enum Status {
    OPTIMAL,
    INFEASIBLE,
    UNFINISHED
  }
}
