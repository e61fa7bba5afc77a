package io.qplane.server.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.core.Allocators;
import io.qplane.core.allocation.scip.BundledScip;
import io.qplane.core.allocation.scip.Scip;
import io.qplane.core.network.Farm;
import io.qplane.core.network.Qpu;
import io.qplane.server.Fixtures;
import io.qplane.server.model.Job.Status;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** {@link Auditor} and {@link Chaos} check every step. See docs/scheduler.md for the long run. */
class SimulationTest {
  private static final int JOBS = Integer.getInteger("qplane.simulation.jobs", 1_500);
  private static final long SEED = Long.getLong("qplane.simulation.seed", 1);

  private final Allocators allocators = new Allocators(new Scip(new BundledScip()));

  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void underFaults_nothingIsOverbookedLostDoubledOrStarved() {
    try (Chaos chaos = new Chaos(farm(), allocators, SEED, true)) {
      chaos.run(JOBS);

      System.out.printf(
          "%s; %s; longest wait %s, at the head %s%n",
          chaos.auditor.outcomes, chaos.seen, chaos.longestWait, chaos.longestAtHead);
      assertThat(chaos.auditor.outcomes.size()).isEqualTo(JOBS);
      assertThat(chaos.auditor.outcomes.count(Status.SUCCEEDED)).isGreaterThan(JOBS * 3 / 4);
      assertThat(chaos.seen.elementSet())
          .contains("outages", "failed commits", "direct leases", "abandoned leases");
    }
  }

  @Test
  void withTrueRunTimes_backfillNeverMakesTheHeadMissItsEstimate() {
    try (Chaos chaos = new Chaos(farm(), allocators, SEED, false)) {
      chaos.run(600);

      assertThat(chaos.auditor.outcomes.count(Status.SUCCEEDED)).isEqualTo(600);
      assertThat(chaos.seen.count("jobs that passed the head")).isGreaterThan(10);
    }
  }

  /** Eight QPUs of 9 to 16 qubits in a line, which take one, two or any number of circuits. */
  private static Farm farm() {
    List<Integer> limits = List.of(1, 2, Qpu.UNLIMITED);
    return Farm.of(
        IntStream.range(0, 8)
            .mapToObj(i -> Qpu.of("q" + i, 9 + i, Fixtures.T1, Fixtures.T2, limits.get(i % 3)))
            .toList(),
        Fixtures.line(8, 1, 1).links());
  }
}
