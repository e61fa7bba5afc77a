package io.qplane.server;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.qplane.core.network.Farm;
import io.qplane.v1.AllocationServiceGrpc;
import io.qplane.v1.FarmServiceGrpc;
import io.qplane.v1.GetFarmRequest;
import io.qplane.v1.JobServiceGrpc;
import io.qplane.v1.ReportRequest;
import io.qplane.v1.ReportResponse;
import io.qplane.v1.TelemetryServiceGrpc;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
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
    config = more.apply(ServerConfig.of(farm, data).clock(() -> now).withoutWarmUp());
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
