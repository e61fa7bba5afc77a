package io.qplane.app.bench;

import io.qplane.core.Allocators;
import io.qplane.core.allocation.Allocator;
import io.qplane.core.allocation.scip.Scip;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Whether resident memory stays flat over 20,000 solves that reach SCIP. It takes minutes. */
final class SoakSuite implements Suite {
  /** Short enough that some solves are interrupted, where leaks are likeliest. */
  private static final Duration DEADLINE = Duration.ofMillis(40);

  private record Job(Case problem, Allocator allocator) {}

  @Override
  public String name() {
    return "soak";
  }

  @Override
  public boolean byDefault() {
    return false;
  }

  @Override
  public void run(Bench bench) throws IOException {
    if (!MemoryProbe.works(bench)) {
      return;
    }
    Scip scip = bench.scip();
    List<Job> jobs = reachingScip(scip);
    int total = bench.quick() ? 500 : 20_000;
    double early = residentAfter(total / 10, jobs, scip);
    double middle = residentAfter(total * 4 / 10, jobs, scip);
    double late = residentAfter(total / 2, jobs, scip);
    String baseline = "after " + total / 10;
    bench.report(Row.of(measure(total / 2), middle, "MB").against(baseline, early));
    bench.report(Row.of(measure(total), late, "MB").against(baseline, early).atMost(1.1));
  }

  private static String measure(int solves) {
    return "resident after " + solves + " SCIP solves";
  }

  /** The default allocator seldom needs SCIP, so this picks the cases where it does. */
  private static List<Job> reachingScip(Scip scip) {
    Allocators allocators = new Allocators(scip);
    List<Case> cases = GeneratedCases.tiny(200);
    List<Job> jobs = new ArrayList<>(List.of(new Job(cases.get(0), allocators.get("paper-milp"))));
    for (Case problem : cases) {
      long before = scip.solves();
      problem.solve(allocators.get(Allocators.DEFAULT), DEADLINE);
      if (scip.solves() > before) {
        jobs.add(new Job(problem, allocators.get(Allocators.DEFAULT)));
      }
    }
    return jobs;
  }

  private static double residentAfter(int solves, List<Job> jobs, Scip scip) throws IOException {
    long end = scip.solves() + solves;
    for (int i = 0; scip.solves() < end; i++) {
      Job job = jobs.get(i % jobs.size());
      job.problem().solve(job.allocator(), DEADLINE);
    }
    return MemoryProbe.residentMegabytes();
  }
}
