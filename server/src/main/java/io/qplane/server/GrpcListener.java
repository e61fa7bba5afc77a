package io.qplane.server;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.qplane.server.control.ControlPlane;
import io.qplane.server.control.Settings;
import io.qplane.server.rpc.AllocationRpc;
import io.qplane.server.rpc.CallMeters;
import io.qplane.server.rpc.FarmRpc;
import io.qplane.server.rpc.JobRpc;
import io.qplane.server.rpc.TelemetryRpc;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The gRPC port, with the qplane services, health and reflection. */
final class GrpcListener {
  /** Room for a batch of large OpenQASM files. */
  private static final int MAX_MESSAGE_BYTES = 64 << 20;

  /** Calls block while they solve and commit, so they never run on Netty's threads. */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("qplane-call-%d").build());

  private final HealthStatusManager health = new HealthStatusManager();
  private final List<String> serviceNames = new ArrayList<>(List.of(""));
  private final InetSocketAddress wanted;
  private final CallMeters meters;
  private final Server server;

  GrpcListener(InetSocketAddress address, Supplier<ControlPlane> active, Settings settings) {
    wanted = address;
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .executor(threads)
            .maxInboundMessageSize(MAX_MESSAGE_BYTES)
            .permitKeepAliveTime(5, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .keepAliveTime(60, TimeUnit.SECONDS)
            .addService(health.getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .addService(olderReflection());
    meters = new CallMeters(settings.meters());
    for (BindableService service :
        List.of(
            new AllocationRpc(active, settings, threads),
            new FarmRpc(active, threads),
            new JobRpc(active, threads),
            new TelemetryRpc(active, settings.meters()))) {
      ServerServiceDefinition definition = ServerInterceptors.intercept(service, meters);
      builder.addService(definition);
      serviceNames.add(definition.getServiceDescriptor().getName());
    }
    server = builder.build();
    setServing(false);
  }

  void start() throws IOException {
    try {
      server.start();
    } catch (IOException e) {
      throw QplaneServer.cannotListen(wanted, e);
    }
  }

  InetSocketAddress address() {
    return new InetSocketAddress(wanted.getAddress(), server.getPort());
  }

  void setServing(boolean serving) {
    ServingStatus status = serving ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
    serviceNames.forEach(name -> health.setStatus(name, status));
  }

  /** Takes no new calls, and waits for the answers to those under way. Streams go on. */
  void drain(Duration grace) {
    health.enterTerminalState();
    server.shutdown();
    long start = System.nanoTime();
    while (meters.unanswered() > 0 && System.nanoTime() - start < grace.toNanos()) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(5));
    }
  }

  /** Cuts the calls that are still open after {@code grace}. */
  void close(Duration grace) {
    try {
      server.awaitTermination(grace.toNanos(), TimeUnit.NANOSECONDS);
      server.shutdownNow().awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      server.shutdownNow();
      Thread.currentThread().interrupt();
    }
    threads.shutdown();
  }

  @SuppressWarnings("deprecation") // Python's reflection client speaks only v1alpha.
  private static BindableService olderReflection() {
    return ProtoReflectionService.newInstance();
  }
}
