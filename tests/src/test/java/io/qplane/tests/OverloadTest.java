package io.qplane.tests;

import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.rpc.RetryInfo;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.protobuf.StatusProto;
import io.qplane.client.QplaneClient;
import io.qplane.tests.harness.ServerProcess;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocationServiceGrpc;
import io.qplane.v1.JobEvent;
import io.qplane.v1.JobServiceGrpc;
import io.qplane.v1.JobSpec;
import io.qplane.v1.RenewLeaseRequest;
import io.qplane.v1.ReportRequest;
import io.qplane.v1.SubmitJobsRequest;
import io.qplane.v1.TelemetryServiceGrpc;
import io.qplane.v1.WatchJobsRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** A real server under a memory cap, which ends the process if it is reached. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class OverloadTest {
  private static final int CAPACITY = 4;
  private static final List<String> CAP =
      List.of("-Xmx128m", "-XX:MaxDirectMemorySize=96m", "-XX:+ExitOnOutOfMemoryError");
  private static final String HEADER = "OPENQASM 3; include \"stdgates.inc\"; qubit[4] q;\n";

  private static ServerProcess server;
  private static String lease;

  /** The client's own small window leaves unread replies on the server. */
  private final ManagedChannel channel =
      NettyChannelBuilder.forTarget(server.address())
          .usePlaintext()
          .flowControlWindow(16 << 10)
          .build();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<Status.Code, Integer> outcomes = new ConcurrentHashMap<>();

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    Path farm =
        Files.writeString(
            folder.resolve("farm.yaml"),
            """
            defaults: {qpu: {t1: 1ms, t2: 1ms}, link: {entanglement: 500ns, classical: 400ns}}
            qpus: [{id: a, qubits: 10}, {id: b, qubits: 10}]
            links: [{a: a, b: b}]
            """);
    server =
        ServerProcess.start(
            CAP, List.of("--farm", farm, "--data", folder.resolve("d"), "--max-solves", CAPACITY));
    AllocateRequest.Builder request = AllocateRequest.newBuilder();
    request.addCircuitsBuilder().setId("held").getSummaryBuilder().setWidth(1);
    request.getLeaseDurationBuilder().setSeconds(3_600);
    try (QplaneClient client = server.connect()) {
      lease = client.allocate(request.build()).getPlacements(0).getLeaseId();
    }
  }

  @AfterEach
  void disconnect() {
    threads.shutdownNow();
    channel.shutdownNow();
    assertThat(server.process().output()).doesNotContain("OutOf", "\tat ");
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void tenTimesTheCapacity_isShed_whileHealthRenewalsAndTelemetryGoOn() throws Exception {
    CountDownLatch done = new CountDownLatch(1);
    Semaphore shed = new Semaphore(0);
    Runnable flood =
        () -> {
          do {
            // Different each time, so that no cache makes it cheap.
            int rounds = 5_000 + outcomes.getOrDefault(OK, 0);
            shed.release(allocate(loop(rounds)) ? 0 : 1);
          } while (!Uninterruptibles.awaitUninterruptibly(done, Duration.ofMillis(50)));
        };
    List<Future<?>> clients = start(10 * CAPACITY, flood);

    try (QplaneClient patient = server.connect()) {
      for (int round = 0; round < 5; round++) {
        shed.drainPermits();
        assertThat(shed.tryAcquire(10, 2, MINUTES)).isTrue();
        assertVitalCallsWork();
      }
      assertThat(patient.allocate(loop(1)).getPlacementsCount()).isEqualTo(1);
    } finally {
      done.countDown();
    }
    clients.forEach(Futures::getUnchecked);
    assertThat(outcomes).containsOnlyKeys(OK, RESOURCE_EXHAUSTED);
  }

  @Test
  void largeRequests_andSmallOnesThatExpand_stayUnderTheCap() throws Exception {
    AllocateRequest large = qasm(HEADER + "cx q[0], q[1];\n" + "// padding\n".repeat(1_400_000));
    start(16, () -> allocate(large)).forEach(Futures::getUnchecked);

    AllocateRequest.Builder expanding = AllocateRequest.newBuilder().setDryRun(true);
    for (int i = 0; i < 50; i++) {
      expanding.addCircuits(loop(600_000 + i).getCircuits(0).toBuilder().setId("c" + i));
    }
    for (Future<?> call : start(CAPACITY, () -> allocate(expanding.build()))) {
      call.get();
    }

    assertThat(outcomes.keySet()).contains(RESOURCE_EXHAUSTED).isSubsetOf(OK, RESOURCE_EXHAUSTED);
    assertVitalCallsWork();
    try (QplaneClient patient = server.connect()) {
      assertThat(patient.allocate(large).getPlacementsCount()).isEqualTo(1);
    }
  }

  /** Queued for each watcher, these events would take 300 MB. */
  @Test
  @Order(Order.DEFAULT + 1) // Its jobs reserve the farm, which the other tests need.
  void watchersThatStopReading_costNoMemory_andLoseNothing() throws Exception {
    int jobs = 4_000;
    List<Watcher> watchers = Stream.generate(Watcher::new).limit(500).toList();
    SubmitJobsRequest.Builder submission = SubmitJobsRequest.newBuilder();
    for (int i = 0; i < jobs; i++) {
      // Each needs the whole farm, so all wait behind the lease.
      JobSpec.Builder job = submission.addJobsBuilder().setId("%0128d".formatted(i));
      job.getCircuitBuilder().getSummaryBuilder().setWidth(20).setConnectivity(2);
    }
    try (QplaneClient client = server.connect()) {
      client.submitJobs(submission.getJobsList());
      for (Watcher watcher : watchers) {
        watcher.read(1);
      }
      assertVitalCallsWork();

      watchers.get(0).read(jobs - 1);
      assertThat(watchers.get(0).ids)
          .isEqualTo(submission.getJobsList().stream().map(JobSpec::getId).toList());
      assertThat(watchers).noneMatch(watcher -> watcher.end.isDone());
    }
  }

  private void assertVitalCallsWork() throws Exception {
    assertThat(
            HealthGrpc.newBlockingStub(channel)
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus())
        .isEqualTo(ServingStatus.SERVING);
    RenewLeaseRequest renewal = RenewLeaseRequest.newBuilder().setId(lease).build();
    assertThat(AllocationServiceGrpc.newBlockingStub(channel).renewLease(renewal).getId())
        .isEqualTo(lease);
    ReportRequest.Builder batch = ReportRequest.newBuilder();
    for (int i = 0; i < 1_000; i++) {
      var sample = batch.addSamplesBuilder().getClassicalBuilder().setLatencyPs(400_000);
      sample.getLinkBuilder().setA("a").setB("b");
    }
    var report = TelemetryServiceGrpc.newBlockingV2Stub(channel).report();
    report.write(batch.build());
    report.halfClose();
    assertThat(report.read().getAccepted()).isEqualTo(1_000);
  }

  private List<Future<?>> start(int count, Runnable client) {
    return IntStream.range(0, count).<Future<?>>mapToObj(i -> threads.submit(client)).toList();
  }

  @CanIgnoreReturnValue
  private boolean allocate(AllocateRequest request) {
    try {
      var unused = AllocationServiceGrpc.newBlockingStub(channel).allocate(request);
      outcomes.merge(OK, 1, Integer::sum);
      return true;
    } catch (StatusRuntimeException e) {
      outcomes.merge(e.getStatus().getCode(), 1, Integer::sum);
      boolean forNow =
          StatusProto.fromThrowable(e).getDetailsList().stream()
              .anyMatch(detail -> detail.is(RetryInfo.class));
      assertThat(forNow).as("%s", e).isNotEqualTo(e.getMessage().contains("larger heap"));
      return false;
    }
  }

  private static AllocateRequest loop(int rounds) {
    return qasm(
        HEADER + "for int i in [1:" + rounds + "] { cx q[0], q[1]; h q[0]; cx q[2], q[1]; }");
  }

  private static AllocateRequest qasm(String text) {
    AllocateRequest.Builder request = AllocateRequest.newBuilder().setDryRun(true);
    request.addCircuitsBuilder().setId("c").setQasm(text);
    return request.build();
  }

  /** Reads only when it is told to. */
  private final class Watcher extends ClientCall.Listener<JobEvent> {
    final List<String> ids = new ArrayList<>();
    final CompletableFuture<Status> end = new CompletableFuture<>();
    private final Semaphore arrived = new Semaphore(0);
    private final ClientCall<WatchJobsRequest, JobEvent> call =
        channel.newCall(JobServiceGrpc.getWatchJobsMethod(), CallOptions.DEFAULT);

    Watcher() {
      call.start(this, new Metadata());
      call.sendMessage(WatchJobsRequest.newBuilder().setAfterCursor(0).build());
      call.halfClose();
    }

    void read(int count) throws InterruptedException {
      call.request(count);
      assertThat(arrived.tryAcquire(count, 2, MINUTES)).as("ended with %s", end).isTrue();
    }

    @Override
    public void onMessage(JobEvent event) {
      ids.add(event.getJob().getId());
      arrived.release();
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      end.complete(status);
    }
  }
}
