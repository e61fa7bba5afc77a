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

  /** SCIP's stand-in for infinity. */
  static final double SCIP_INFINITY = 1e20;

  static MilpResult solved(boolean optimal, double[] values, double bound) {
    return new MilpResult(
        optimal ? Status.OPTIMAL : Status.UNFINISHED,
        Optional.of(values),
        bound <= -SCIP_INFINITY ? Double.NEGATIVE_INFINITY : bound);
  }

  /** How far the solve got. */
  public enum Status {
    OPTIMAL,
    INFEASIBLE,
    UNFINISHED
  }
}
