package io.qplane.server.control;

import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.qplane.core.allocation.Allocator;
import io.qplane.core.allocation.Batch;
import io.qplane.core.allocation.CircuitRequest;
import io.qplane.core.allocation.Deadline;
import io.qplane.core.allocation.Plan;
import io.qplane.core.allocation.Problem;
import io.qplane.core.allocation.baseline.GreedyAllocator;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Runs allocators and records how they do. Thread-safe. */
final class Solver {
  /** What a solve gets even when waiting has used up its time. */
  static final Duration LEAST_TIME = Duration.ofMillis(5);

  private static final Allocator GREEDY = new GreedyAllocator().verified();

  private final LongSupplier nanoClock;
  private final Timer optimal;
  private final Timer feasible;
  private final DistributionSummary gap;

  Solver(LongSupplier nanoClock, MeterRegistry meters) {
    this.nanoClock = nanoClock;
    optimal = timer(meters, "optimal");
    feasible = timer(meters, "feasible");
    gap =
        DistributionSummary.builder("qplane.solve.gap")
            .description("The share of a plan's cost that lies above its bound.")
            .baseUnit("ratio")
            .serviceLevelObjectives(1e-6, 0.001, 0.01, 0.1, 0.5)
            .register(meters);
  }

  long nanoTime() {
    return nanoClock.getAsLong();
  }

  Deadline after(Duration time) {
    return Deadline.after(time, nanoClock);
  }

  /** Returns a verified plan, which is never empty only because time ran out. */
  Plan solve(Allocator allocator, Problem problem, Deadline deadline) {
    long start = nanoTime();
    Plan plan = allocator.allocate(problem, deadline);
    if (plan.placements().isEmpty() && !plan.optimal()) {
      plan = greedy(problem);
    }
    (plan.optimal() ? optimal : feasible).record(nanoTime() - start, TimeUnit.NANOSECONDS);
    gap.record(plan.cost() > 0 ? Math.max(0, 1 - plan.bound() / plan.cost()) : 0);
    return plan;
  }

  private static Plan greedy(Problem problem) {
    List<CircuitRequest> circuits = problem.batch().circuits();
    List<CircuitRequest> urgentFirst =
        circuits.stream().sorted(Comparator.comparingInt(each -> -each.priority())).toList();
    Batch batch = new Batch(urgentFirst, problem.batch().maxCost());
    Plan plan =
        GREEDY.allocate(new Problem(problem.costs(), problem.capacity(), batch), Deadline.never());
    return Plans.unproven(problem.batch(), plan.placements());
  }

  private static Timer timer(MeterRegistry meters, String outcome) {
    return Timer.builder("qplane.solve")
        .description("The time that allocators take.")
        .tag("outcome", outcome)
        .serviceLevelObjectives(Meters.latencyBuckets())
        .register(meters);
  }
}
