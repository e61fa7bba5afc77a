package io.qplane.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterators;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.qplane.core.network.Farm;
import io.qplane.v1.AllocationServiceGrpc;
import io.qplane.v1.FarmServiceGrpc;
import io.qplane.v1.GetFarmRequest;
import io.qplane.v1.Job;
import io.qplane.v1.JobEvent;
import io.qplane.v1.JobServiceGrpc;
import io.qplane.v1.JobSpec;
import io.qplane.v1.ReportRequest;
import io.qplane.v1.ReportResponse;
import io.qplane.v1.SubmitJobsRequest;
import io.qplane.v1.SubmitJobsResponse;
import io.qplane.v1.TelemetryServiceGrpc;
import io.qplane.v1.WatchFarmRequest;
import io.qplane.v1.WatchJobsRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.UnaryOperator;

/** A server on a loopback socket, with a clock that the test moves and a store that it breaks. */
final class TestServer implements AutoCloseable {
  final ServerConfig config;
  FaultyStore store;
  QplaneServer server;
  ManagedChannel channel;
  private volatile Instant now = Instant.parse("2030-01-01T00:00:00Z");

  TestServer(Farm farm, Path data) {
    this(farm, data, UnaryOperator.identity());
  }

  TestServer(Farm farm, Path data, UnaryOperator<ServerConfig> more) {
    this(ServerConfig.of(farm, data), more);
  }

  TestServer(Farm farm, Path data, StoreKind kind) {
    this(kind.config(data).farm(farm));
  }

  TestServer(ServerConfig base) {
    this(base, UnaryOperator.identity());
  }

  private TestServer(ServerConfig base, UnaryOperator<ServerConfig> more) {
    config = more.apply(base.clock(() -> now).withoutWarmUp());
    config.storeWrapper = real -> store = new FaultyStore(real);
    start();
  }

  void start() {
    try {
      server = QplaneServer.start(config);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    channel = Grpc.newChannelBuilder(server.address(), InsecureChannelCredentials.create()).build();
  }

  void restart() {
    close();
    start();
  }

  Instant now() {
    return now;
  }

  void pass(Duration time) {
    now = now.plus(time);
  }

  AllocationServiceGrpc.AllocationServiceBlockingStub allocation() {
    return AllocationServiceGrpc.newBlockingStub(channel);
  }

  FarmServiceGrpc.FarmServiceBlockingStub farms() {
    return FarmServiceGrpc.newBlockingStub(channel);
  }

  JobServiceGrpc.JobServiceBlockingStub jobs() {
    return JobServiceGrpc.newBlockingStub(channel);
  }

  io.qplane.v1.Farm farm() {
    return farms().getFarm(GetFarmRequest.getDefaultInstance());
  }

  int freeQubits() {
    return farm().getQpusList().stream().mapToInt(io.qplane.v1.Qpu::getFreeQubits).sum();
  }

  SubmitJobsResponse submit(JobSpec.Builder... jobs) {
    SubmitJobsRequest.Builder request = SubmitJobsRequest.newBuilder();
    Arrays.stream(jobs).forEach(request::addJobs);
    return jobs().submitJobs(request.build());
  }

  Job await(String id, Job.State state) {
    Iterator<JobEvent> events =
        Iterators.filter(
            jobs().watchJobs(WatchJobsRequest.newBuilder().setAfterCursor(0).addJobIds(id).build()),
            JobEvent::hasJob);
    Job job = events.next().getJob();
    while (job.getState() != state) {
      assertThat(job.getState()).isIn(Job.State.WAITING, Job.State.RUNNING);
      job = events.next().getJob();
    }
    return job;
  }

  void awaitReservation() {
    Iterator<io.qplane.v1.Farm> versions = farms().watchFarm(WatchFarmRequest.getDefaultInstance());
    boolean reserved = false;
    while (!reserved) {
      reserved =
          versions.next().getQpusList().stream().anyMatch(qpu -> qpu.getReservedQubits() > 0);
    }
  }

  HttpResponse<String> http(String path, String... headers)
      throws IOException, InterruptedException {
    URI uri = URI.create("http://" + server.httpAddress() + path);
    HttpRequest.Builder request = HttpRequest.newBuilder(uri);
    if (headers.length > 0) {
      request.headers(headers);
    }
    return HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** Sends one batch on a stream of its own, and returns the acknowledgement. */
  ReportResponse report(ReportRequest batch) throws Exception {
    var call = TelemetryServiceGrpc.newBlockingV2Stub(channel).report();
    call.write(batch);
    call.halfClose();
    return call.read();
  }

  @Override
  public void close() {
    channel.shutdownNow();
    server.close();
  }
}
