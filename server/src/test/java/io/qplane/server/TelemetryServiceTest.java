package io.qplane.server;

import static io.qplane.server.Fixtures.assertFails;
import static io.qplane.server.Fixtures.classical;
import static io.qplane.server.Fixtures.entanglement;
import static io.qplane.server.Fixtures.line;
import static io.qplane.server.Fixtures.linkState;
import static io.qplane.server.Fixtures.request;
import static io.qplane.server.Fixtures.times;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status.Code;
import io.qplane.v1.Estimate;
import io.qplane.v1.Farm;
import io.qplane.v1.Link;
import io.qplane.v1.ReportRequest;
import io.qplane.v1.ReportResponse;
import io.qplane.v1.Sample;
import io.qplane.v1.TelemetryServiceGrpc;
import io.qplane.v1.Timestamping;
import io.qplane.v1.Unplaced;
import io.qplane.v1.WatchFarmRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;

@OnBothStores
class TelemetryServiceTest {
  @Parameter StoreKind kind;
  private TestServer server;

  @BeforeEach
  void start(@TempDir Path data) {
    server = new TestServer(line(2, 10, 1), data, kind);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void acknowledgedSamples_areInTheNextAllocation() throws Exception {
    server.report(times(5, entanglement("q1", "q0", 9_000_000)).build());

    assertThat(
            server
                .allocation()
                .allocate(request(20).build())
                .getPlacements(0)
                .getRoutes(0)
                .getEntanglementPs())
        .isEqualTo(9_000_000);
  }

  @Test
  void downLink_makesAWideCircuitWait_evenAfterARestartOrALateSample() throws Exception {
    server.report(times(1, linkState("q0", "q1", false)).build());
    server.restart();
    server.report(times(1, at(-5, linkState("q0", "q1", true))).build());

    assertThat(server.allocation().allocate(request(20).build()).getUnplaced(0).getReason())
        .isEqualTo(Unplaced.Reason.NOT_NOW);
  }

  @Test
  void badSamples_areRefusedOneByOne() throws Exception {
    Sample good = classical("q0", "q1", 421_800);
    Sample.Builder halfBad = Sample.newBuilder();
    halfBad.getCoherenceBuilder().setQpuId("q0").setT1Ps(5).setT2Ps(-1);
    ReportRequest batch =
        times(3, good.toBuilder().setTimestamping(Timestamping.TIMESTAMPING_HARDWARE).build())
            .addSamples(classical("q0", "q1", -1))
            .addSamples(classical("q0", "q9", 1))
            .addSamples(at(3600, good))
            .addSamples(Sample.getDefaultInstance())
            .addSamples(halfBad)
            .addSamples(good.toBuilder().setTimestamping(Timestamping.TIMESTAMPING_SOFTWARE))
            .addSamples(at(37, good))
            .build();

    ReportResponse ack = server.report(batch);

    assertThat(ack.getAccepted()).isEqualTo(4);
    assertThat(ack.getRefusalsList())
        .extracting(refusal -> refusal.getIndex() + " " + refusal.getReason())
        .containsExactly(
            "3 its latency is negative",
            "4 there is no link \"q0-q9\"",
            "5 its time is 3600 s in the future",
            "6 it has no measurement that this server knows",
            "7 t1 and t2 must be above zero",
            "8 it is stamped in software, and this link has fresh hardware stamps");
    assertThat(link().getClassical().getValuePs()).isEqualTo(421_800);
    assertThat(server.farm().getQpus(0).getT1().getValuePs()).isEqualTo(Fixtures.T1);
  }

  @Test
  void resentBatch_countsOnce_acrossAFailedWriteAndARestart() throws Exception {
    server.report(batch(1, 4, 1_000_000));
    server.store.full = true;
    assertFails(Code.UNAVAILABLE, "cannot store", () -> server.report(batch(2, 4, 2_000_000)));
    assertThat(link().getEntanglement().getValuePs()).isEqualTo(1_000_000);
    server.store.full = false;
    server.report(batch(2, 4, 2_000_000));
    server.restart();

    assertThat(server.report(batch(2, 4, 2_000_000)).getAccepted()).isZero();
    server.report(batch(3, 4, 1_500_000));

    assertThat(link().getEntanglement().getValuePs()).isBetween(1_495_000L, 1_505_000L);
  }

  @Test
  void silentLink_goesStale_andTakesTheWorseOfMeasuredAndConfigured() throws Exception {
    server.report(times(3, entanglement("q0", "q1", 100_000)).build());
    server.report(times(3, classical("q0", "q1", 900_000)).build());
    Iterator<Farm> watch = server.farms().watchFarm(WatchFarmRequest.getDefaultInstance());
    assertThat(watch.next().getLinks(0).getEntanglement().getValuePs()).isEqualTo(100_000);

    server.pass(Duration.ofSeconds(61));

    Link link = watch.next().getLinks(0);
    assertThat(link.getEntanglement().getSource()).isEqualTo(Estimate.Source.STALE);
    assertThat(link.getEntanglement().getValuePs()).isEqualTo(500_000);
    assertThat(link.getClassical().getValuePs()).isEqualTo(900_000);
  }

  @Test
  void oneCalibration_setsTheCoherenceTime() throws Exception {
    Sample.Builder sample = Sample.newBuilder();
    sample.getCoherenceBuilder().setQpuId("q1").setT2Ps(80_000_000);

    server.report(times(1, sample.build()).build());

    assertThat(server.farm().getQpus(1).getT2().getValuePs()).isEqualTo(80_000_000);
    assertThat(server.farm().getQpus(1).getT1().getSource()).isEqualTo(Estimate.Source.CONFIGURED);
  }

  @Test
  void senderThatReadsNoAcknowledgements_isHeldBack_andLosesNone() throws Exception {
    var call = TelemetryServiceGrpc.newBlockingV2Stub(server.channel).report();
    ReportRequest.Builder refused = times(500, classical("q0", "nowhere", 1));
    int sent = 0;
    try {
      while (call.write(refused.setSequence(sent + 1).build(), 300, TimeUnit.MILLISECONDS)) {
        assertThat(++sent).isLessThan(20_000);
      }
    } catch (TimeoutException heldBack) {
      // The server has stopped reading.
    }
    call.halfClose();

    for (int sequence = 1; sequence <= sent; sequence++) {
      assertThat(call.read().getSequence()).isEqualTo(sequence);
    }
    assertThat(call.read()).isNull();
  }

  private static ReportRequest batch(long sequence, int count, long picos) {
    return times(count, entanglement("q0", "q1", picos))
        .setSenderId("a")
        .setSequence(sequence)
        .build();
  }

  private Sample at(long seconds, Sample sample) {
    long nanos = (server.now().getEpochSecond() + seconds) * 1_000_000_000;
    return sample.toBuilder().setTimeUnixNs(nanos).build();
  }

  private Link link() {
    return server.farm().getLinks(0);
  }
}
