package io.qplane.app.evaluate;

import io.qplane.app.evaluate.Outcome.Placed;
import io.qplane.core.Allocators;
import io.qplane.core.allocation.Deadline;
import io.qplane.core.allocation.Part;
import io.qplane.core.allocation.Placement;
import io.qplane.core.allocation.Plan;
import io.qplane.core.allocation.Problem;
import io.qplane.core.circuit.partition.KernighanLin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Takes trials through each scenario and method. */
final class Experiment {
  /** Far more than a solve at R = 1 takes, so that the seed alone decides its plan. */
  private static final Duration EXCLUSIVE_DEADLINE = Duration.ofSeconds(5);

  private final Allocators allocators;
  private final Duration sharedDeadline;

  Experiment(Allocators allocators, Duration sharedDeadline) {
    this.allocators = allocators;
    this.sharedDeadline = sharedDeadline;
  }

  List<Outcome> run(Trial trial) {
    List<Outcome> outcomes = new ArrayList<>();
    for (Scenario scenario : Scenario.values()) {
      if (scenario.covers(trial)) {
        outcomes.addAll(run(trial, scenario));
      }
    }
    return outcomes;
  }

  private List<Outcome> run(Trial trial, Scenario scenario) {
    Problem problem = scenario.problem(trial);
    Duration time = scenario == Scenario.SHARED ? sharedDeadline : EXCLUSIVE_DEADLINE;
    Plan ours =
        allocators
            .get(Allocators.DEFAULT)
            .allocate(problem, Deadline.after(time, System::nanoTime));
    Plan greedy = allocators.get("greedy").allocate(problem, Deadline.never());
    return List.of(
        new Outcome(trial, scenario, Method.OURS, ours.optimal(), cut(trial, problem, ours)),
        new Outcome(trial, scenario, Method.GREEDY, false, cut(trial, problem, greedy)));
  }

  private static List<Placed> cut(Trial trial, Problem problem, Plan plan) {
    return plan.placements().stream().map(placement -> cut(trial, problem, placement)).toList();
  }

  private static Placed cut(Trial trial, Problem problem, Placement placement) {
    int index = problem.batch().circuits().indexOf(placement.circuit());
    Sample sample = trial.circuits().get(index);
    int[] qpus = placement.parts().stream().mapToInt(Part::qpu).toArray();
    int[] sizes = placement.parts().stream().mapToInt(Part::qubits).toArray();
    // Both methods start from the same random cut, so luck favours neither.
    SplittableRandom random = new SplittableRandom(31L * trial.qubits().hashCode() + index);
    int[] partOf = KernighanLin.partition(sample.graph(), sizes, random);
    long[][] gates = KernighanLin.cut(sample.graph(), partOf, sizes.length);
    long remote = 0;
    double cost = 0;
    for (int a = 0; a < qpus.length; a++) {
      for (int b = a + 1; b < qpus.length; b++) {
        remote += gates[a][b];
        cost += (double) gates[a][b] * problem.costs().loss(qpus[a], qpus[b], qpus, sizes);
      }
    }
    return new Placed(sample, qpus.length, remote, remote, placement.cost(), cost);
  }
}
