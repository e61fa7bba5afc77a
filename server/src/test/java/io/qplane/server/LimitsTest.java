package io.qplane.server;

import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.qplane.server.Fixtures.assertFails;
import static io.qplane.server.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.health.v1.HealthGrpc;
import io.qplane.server.limits.Limits;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocationServiceGrpc;
import io.qplane.v1.Circuit;
import io.qplane.v1.FarmServiceGrpc;
import io.qplane.v1.QpuConfig;
import io.qplane.v1.RenewLeaseRequest;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LimitsTest {
  private static final Limits SMALL = new Limits(4, 4, 5, Limits.DEFAULT.rate(), 64 << 20);
  private static final byte[] DRY_RUN = request(2).setDryRun(true).build().toByteArray();

  private static SecuredServer server;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    server = new SecuredServer(folder, SMALL);
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void solves_leaveAQuarterToOtherCallers_andNeverBlockRenewals() throws Exception {
    var allocations = AllocationServiceGrpc.newBlockingStub(server.as("controller"));
    String lease = allocations.allocate(request(1).build()).getPlacements(0).getLeaseId();
    // Each holds its place until it is given its request.
    List<RawCall> held = Stream.generate(() -> allocate("controller")).limit(3).toList();

    RawCall fourth = allocate("controller");
    assertThat(fourth.end().getCode()).isEqualTo(RESOURCE_EXHAUSTED);
    assertThat(fourth.end().getDescription()).contains("this caller is at its limit of 3 solves");
    assertThat(fourth.retryInfo()).isPresent();
    RawCall others = allocate("other");
    assertThat(allocate("operator").end().getDescription()).contains("server is at its limit of 4");
    assertThat(allocations.renewLease(RenewLeaseRequest.newBuilder().setId(lease).build()).getId())
        .isEqualTo(lease);
    var farms = FarmServiceGrpc.newBlockingStub(server.as("operator"));
    var down = Fixtures.update("q2", QpuConfig.newBuilder().setDown(true));
    assertThat(farms.changeFarm(down).getQpus(2).getConfig().getDown()).isTrue();

    assertThat(others.send(DRY_RUN).end().isOk()).isTrue();
    assertThat(held).allMatch(call -> call.send(DRY_RUN).end().isOk());
    assertThat(allocate("controller").send(DRY_RUN).end().isOk()).isTrue();
  }

  @Test
  void watches_areLimited_andACancelledOneGivesItsPlaceBack() {
    List<RawCall> open = Stream.generate(LimitsTest::watch).limit(3).toList();
    assertThat(open).allMatch(call -> call.outcome().isOk());
    assertThat(watch().outcome().getCode()).isEqualTo(RESOURCE_EXHAUSTED);

    open.get(0).cancel();
    assertThat(Stream.generate(LimitsTest::watch).limit(20_000).anyMatch(c -> c.outcome().isOk()))
        .isTrue();
  }

  @Test
  void rate_isPerCaller(@TempDir Path folder) throws Exception {
    try (SecuredServer slow = new SecuredServer(folder, new Limits(4, 4, 5, 2, 64 << 20))) {
      RawCall refused =
          Stream.generate(() -> getFarm(slow.as("viewer")))
              .limit(1_000)
              .filter(call -> !call.end().isOk())
              .findFirst()
              .orElseThrow();
      assertThat(refused.end().getDescription()).contains("may start 2 reads a second");
      assertThat(refused.retryInfo()).isPresent();
      assertThat(getFarm(slow.as("operator")).end().isOk()).isTrue();
    }
  }

  @Test
  void largeRequest_isRefusedForGood_alsoIfItIsCompressed() throws Exception {
    String check = HealthGrpc.getCheckMethod().getFullMethodName();
    for (CallOptions options :
        List.of(CallOptions.DEFAULT, CallOptions.DEFAULT.withCompression("gzip"))) {
      RawCall call = new RawCall(server.test.channel, check, options).send(new byte[200_000]);
      assertThat(call.end().getCode()).isEqualTo(RESOURCE_EXHAUSTED);
      assertThat(call.end().getDescription()).contains("at most 1 KiB");
      assertThat(call.retryInfo()).isEmpty();
    }
  }

  @Test
  void compressedRequest_isServed() {
    AllocateRequest.Builder request = request().setDryRun(true);
    request
        .addCircuitsBuilder()
        .setId("c")
        .setQasm("OPENQASM 2.0; include \"qelib1.inc\"; qreg q[2];" + "cx q[0],q[1];".repeat(999));
    var stub = AllocationServiceGrpc.newBlockingStub(server.as("other")).withCompression("gzip");
    assertThat(stub.allocate(request.build()).getPlacementsCount()).isEqualTo(1);
  }

  @Test
  void smallRequestOfManyObjects_isWeighedBeforeItIsParsed() {
    byte[] twoMegabytes =
        AllocateRequest.newBuilder()
            .addAllCircuits(Collections.nCopies(1_000_000, Circuit.getDefaultInstance()))
            .build()
            .toByteArray();
    Status status = allocate("other").send(twoMegabytes).end();
    assertThat(status.getCode()).isEqualTo(RESOURCE_EXHAUSTED);
    assertThat(status.getDescription()).contains("more than the 24 MiB");
  }

  @Test
  void shortText_isCountedAsItExpands_andItsProgramAsItIsWritten() {
    var stub = AllocationServiceGrpc.newBlockingStub(server.as("other"));
    String tooMuch = "more than the 24 MiB";
    assertFails(
        RESOURCE_EXHAUSTED, tooMuch, () -> stub.allocate(loop(200_000, "cx q[0], q[1];").build()));

    // Reading stores a number in 8 bytes; the program spells it out.
    AllocateRequest.Builder wordy = loop(250_000, "U(pi / 7, pi / 11, pi / 13) q[0];");
    assertThat(stub.allocate(wordy.build()).getPlacementsCount()).isEqualTo(1);
    wordy.setEmitPrograms(true);
    assertFails(RESOURCE_EXHAUSTED, tooMuch, () -> stub.allocate(wordy.build()));
  }

  @Test
  void solveDeadline_hasALimit() {
    AllocateRequest.Builder request = request(2);
    request.getSolveDeadlineBuilder().setSeconds(301);
    var stub = AllocationServiceGrpc.newBlockingStub(server.as("other"));
    assertFails(INVALID_ARGUMENT, "solve_deadline", () -> stub.allocate(request.build()));
  }

  private static AllocateRequest.Builder loop(int rounds, String body) {
    AllocateRequest.Builder request = request().setDryRun(true);
    request
        .addCircuitsBuilder()
        .setId("c")
        .setQasm(
            "OPENQASM 3; include \"stdgates.inc\"; qubit[2] q; for int i in [1:%d] { %s }"
                .formatted(rounds, body));
    return request;
  }

  private static RawCall allocate(String caller) {
    return new RawCall(server.as(caller), AllocationServiceGrpc.getAllocateMethod());
  }

  private static RawCall watch() {
    return new RawCall(server.as("viewer"), FarmServiceGrpc.getWatchFarmMethod()).send(new byte[0]);
  }

  private static RawCall getFarm(Channel channel) {
    return new RawCall(channel, FarmServiceGrpc.getGetFarmMethod()).send(new byte[0]);
  }
}
