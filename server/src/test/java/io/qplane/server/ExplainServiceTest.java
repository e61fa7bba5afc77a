package io.qplane.server;

import static io.qplane.server.Fixtures.T1;
import static io.qplane.server.Fixtures.T2;
import static io.qplane.server.Fixtures.assertFails;
import static io.qplane.server.Fixtures.entanglement;
import static io.qplane.server.Fixtures.job;
import static io.qplane.server.Fixtures.linkState;
import static io.qplane.server.Fixtures.lossBits;
import static io.qplane.server.Fixtures.request;
import static io.qplane.server.Fixtures.times;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.grpc.Status;
import io.qplane.core.network.Farm;
import io.qplane.core.network.Link;
import io.qplane.core.network.Qpu;
import io.qplane.v1.Alternative;
import io.qplane.v1.CancelJobRequest;
import io.qplane.v1.CostTerm;
import io.qplane.v1.ExplainRequest;
import io.qplane.v1.ExplainServiceGrpc;
import io.qplane.v1.Explanation;
import io.qplane.v1.Job;
import io.qplane.v1.Obstacle;
import io.qplane.v1.Part;
import io.qplane.v1.Placement;
import io.qplane.v1.QpuConfig;
import io.qplane.v1.ReleaseLeaseRequest;
import io.qplane.v1.Wait;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExplainServiceTest {
  /** Three pairs of QPUs, of which a is the fastest and c the slowest, joined by slow links. */
  private static final Farm PAIRS =
      Farm.of(
          Stream.of("a0", "a1", "b0", "b1", "c0", "c1")
              .map(id -> Qpu.of(id, 10, T1, T2, 1))
              .toList(),
          List.of(
              new Link("a0", "a1", 500_000, 400_000),
              new Link("b0", "b1", 1_000_000, 400_000),
              new Link("c0", "c1", 2_000_000, 400_000),
              new Link("a1", "b0", 50_000_000, 400_000),
              new Link("b1", "c0", 50_000_000, 400_000)));

  @TempDir Path data;
  private TestServer server;

  @BeforeEach
  void start() {
    server = new TestServer(PAIRS, data);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void firstChoice_isComparedWithTheNextBest() {
    Explanation explanation = lease(allocate(20));

    assertThat(explanation.getBasis()).isEqualTo(Explanation.Basis.AS_PLACED);
    CostTerm term = explanation.getTerms(0);
    assertThat(term.getOperations()).isEqualTo(2);
    assertThat(term.getCost()).isCloseTo(pairCost(500_000), withinPercentage(1e-6));
    Alternative next = explanation.getAlternatives(0);
    assertThat(qpus(next)).isEqualTo("b0 b1");
    assertThat(next.getCost()).isCloseTo(pairCost(1_000_000), withinPercentage(1e-6));
    assertThat(next.getObstaclesList()).isEmpty();
    assertThat(summary(explanation)).contains("proven optimal", "next best free place was b0+b1");
  }

  @Test
  void terms_addUpToTheCost() {
    Placement placement = allocate(40);

    List<CostTerm> terms = lease(placement).getTermsList();

    assertThat(terms).hasSize(6);
    assertThat(terms.stream().mapToDouble(CostTerm::getCost).sum())
        .isCloseTo(placement.getCost(), withinPercentage(1e-6));
  }

  @Test
  void holderOfABetterPlace_isNamed_alsoWhenTheFarmHasMovedOn() throws Exception {
    Placement holder = allocate(20);
    Placement second = allocate(20);
    release(holder);
    release(second);
    server.report(times(20, entanglement("a0", "a1", 9_000_000)).build());

    Alternative better = lease(second).getAlternatives(0);

    assertThat(qpus(better)).isEqualTo("a0 a1");
    assertThat(better.getCost()).isCloseTo(pairCost(500_000), withinPercentage(1e-6));
    assertThat(better.getObstaclesList())
        .hasSize(2)
        .allMatch(each -> each.getKind() == Obstacle.Kind.LEASED)
        .allMatch(each -> each.getLeaseIdsList().equals(List.of(holder.getLeaseId())));
    assertThat(summary(lease(second))).contains("a0 had 0 of 10 qubits free, and was held by c0");
  }

  @Test
  void betterPlaceThatWentToTheSameBatch_isToldApart() {
    List<Placement> placed =
        server.allocation().allocate(request(20, 19).build()).getPlacementsList();

    Obstacle obstacle = lease(placed.get(1)).getAlternatives(0).getObstacles(0);

    assertThat(obstacle.getKind()).isEqualTo(Obstacle.Kind.BATCH);
    assertThat(obstacle.getLeaseIdsList()).containsExactly(placed.get(0).getLeaseId());
  }

  @Test
  void degradedLink_isNamedWithItsLatency_andPricedAsMeasured() throws Exception {
    server.report(times(20, entanglement("a0", "a1", 9_000_000)).build());

    Alternative spoilt = alternative(lease(allocate(20)), "a0 a1");

    assertThat(spoilt.getCost()).isCloseTo(pairCost(9_000_000), withinPercentage(1e-6));
    assertThat(spoilt.getObstaclesList())
        .extracting(Obstacle::getDetail)
        .containsExactly(
            "the entanglement latency of link a0-a1 was 9us, against 500ns configured");
  }

  @Test
  void hardwareOutOfService_isNamed() throws Exception {
    server.report(times(1, linkState("a0", "a1", false)).build());
    server.farms().changeFarm(Fixtures.update("a1", QpuConfig.newBuilder().setDraining(true)));

    Alternative spoilt = alternative(lease(allocate(20)), "a0 a1");

    assertThat(spoilt.hasCost()).isFalse();
    assertThat(spoilt.getObstaclesList())
        .extracting(Obstacle::getDetail)
        .containsExactly("a1 was draining", "link a0-a1 was down");
  }

  @Test
  void circuitOnOneQpu_costsNothing() {
    Explanation explanation = lease(allocate(4));

    assertThat(explanation.getTermsList()).isEmpty();
    assertThat(summary(explanation)).contains("costs nothing", "would have cost the same");
  }

  @Test
  void afterARestart_onlyWhatTheLeaseSaysIsClaimed() {
    Placement placement = allocate(30);
    List<CostTerm> exact = lease(placement).getTermsList();
    server.restart();

    Explanation explanation = lease(placement);

    assertThat(explanation.getBasis()).isEqualTo(Explanation.Basis.LEASE_ONLY);
    assertThat(explanation.getAlternativesList()).isEmpty();
    assertThat(summary(explanation)).contains("no longer knows the farm as it was");
    assertThat(explanation.getTermsList())
        .hasSize(3)
        .zipSatisfy(
            exact,
            (estimate, term) -> {
              assertThat(estimate.hasOperations()).isFalse();
              assertThat(estimate.getCost()).isCloseTo(term.getCost(), withinPercentage(1e-3));
            });
  }

  @Test
  void waitingJob_learnsWhatHoldsItsPlace_andLaterWhyItWentThere() {
    Placement holder = allocate(60);
    server.submit(job("first", 20), job("second", 20));

    Explanation waiting = explainJob("second");

    assertThat(waiting.getBasis()).isEqualTo(Explanation.Basis.CURRENT);
    assertThat(waiting.getWait().getPosition()).isEqualTo(2);
    assertThat(summary(waiting))
        .contains("ahead of it include first", "a0 has 0 of 10 qubits free");
    assertThat(waiting.getAlternatives(0).getObstacles(0).getLeaseIdsList())
        .containsExactly(holder.getLeaseId());

    release(holder);
    server.await("second", Job.State.RUNNING);
    Explanation running = explainJob("second");
    assertThat(running.getBasis()).isEqualTo(Explanation.Basis.AS_PLACED);
    assertThat(running.getTerms(0).getCost())
        .isCloseTo(running.getPlacement().getCost(), withinPercentage(1e-6));
  }

  @Test
  void reservation_isExplainedToItsJobAndToThoseItKeepsOut() {
    allocate(4);
    server.submit(job("wide", 60));
    server.awaitReservation();
    server.submit(job("small", 4));

    assertThat(summary(explainJob("wide"))).contains("are kept for it as they come free");
    assertThat(explainJob("small").getAlternatives(0).getObstacles(0).getKind())
        .isEqualTo(Obstacle.Kind.RESERVED);
  }

  @Test
  void jobsThatWaitForHardwareOrOtherJobs_orNeverRan_saySo() {
    server.farms().changeFarm(Fixtures.update("c1", QpuConfig.newBuilder().setDown(true)));
    server.submit(job("all", 60), job("after", 4).addDependsOn("all"));

    assertThat(explainJob("all").getWait().getReason()).isEqualTo(Wait.Reason.HARDWARE);
    assertThat(summary(explainJob("all"))).contains("but c1 is down");
    assertThat(summary(explainJob("after"))).contains("all must succeed first", "room for it now");

    server.jobs().cancelJob(CancelJobRequest.newBuilder().setId("after").build());
    assertThat(summary(explainJob("after"))).contains("never placed", "cancelled");
  }

  @Test
  void unknownOrMissingSubject_isRefused() {
    assertFails(Status.Code.NOT_FOUND, "no job \"x\"", () -> explainJob("x"));
    assertFails(
        Status.Code.NOT_FOUND,
        "no lease",
        () -> explain(ExplainRequest.newBuilder().setLeaseId("x")));
    assertFails(
        Status.Code.INVALID_ARGUMENT,
        "give a lease_id",
        () -> explain(ExplainRequest.newBuilder()));
  }

  /** Eq. 13 for 20 qubits of connectivity 2 across one link. */
  private static double pairCost(long entanglementPicos) {
    return 2 * 20 * (lossBits((double) entanglementPicos) + 2 * lossBits(400_000));
  }

  private Placement allocate(int width) {
    return server.allocation().allocate(request(width).build()).getPlacements(0);
  }

  private void release(Placement placement) {
    server
        .allocation()
        .releaseLease(ReleaseLeaseRequest.newBuilder().setId(placement.getLeaseId()).build());
  }

  private Explanation lease(Placement placement) {
    return explain(ExplainRequest.newBuilder().setLeaseId(placement.getLeaseId()));
  }

  private Explanation explainJob(String id) {
    return explain(ExplainRequest.newBuilder().setJobId(id));
  }

  private Explanation explain(ExplainRequest.Builder request) {
    return ExplainServiceGrpc.newBlockingStub(server.channel).explain(request.build());
  }

  private static Alternative alternative(Explanation explanation, String qpus) {
    return explanation.getAlternativesList().stream()
        .filter(each -> qpus(each).equals(qpus))
        .findFirst()
        .orElseThrow(() -> new AssertionError(explanation));
  }

  private static String qpus(Alternative alternative) {
    return alternative.getPartsList().stream().map(Part::getQpuId).collect(joining(" "));
  }

  private static String summary(Explanation explanation) {
    return String.join(" ", explanation.getSummaryList());
  }
}
