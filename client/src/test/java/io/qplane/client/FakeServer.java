package io.qplane.client;

import io.grpc.InsecureServerCredentials;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerCredentials;
import io.grpc.ServerInterceptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import io.grpc.util.MutableHandlerRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A gRPC server on loopback whose answers a test scripts. */
public final class FakeServer implements AutoCloseable {
  private final HealthStatusManager health = new HealthStatusManager();
  private final MutableHandlerRegistry registry = new MutableHandlerRegistry();
  private final Map<String, ServerMethodDefinition<?, ?>> methods = new HashMap<>();
  private final Server server;
  volatile String authorization;

  public FakeServer() {
    this(0, InsecureServerCredentials.create());
  }

  FakeServer(int port, ServerCredentials credentials) {
    ServerInterceptor recorder =
        new ServerInterceptor() {
          @Override
          public <Q, R> ServerCall.Listener<Q> interceptCall(
              ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
            authorization =
                headers.get(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER));
            return next.startCall(call, headers);
          }
        };
    try {
      server =
          NettyServerBuilder.forAddress(
                  new InetSocketAddress(InetAddress.getLoopbackAddress(), port), credentials)
              .addService(health.getHealthService())
              .fallbackHandlerRegistry(registry)
              .intercept(recorder)
              .build()
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Answers a call with what {@code answer} returns, or with the status that it throws. */
  public <Q, R> void on(MethodDescriptor<Q, R> method, Function<Q, R> answer) {
    onStream(
        method,
        (request, reply) -> {
          try {
            reply.onNext(answer.apply(request));
            reply.onCompleted();
          } catch (StatusRuntimeException e) {
            reply.onError(e);
          }
        });
  }

  public <Q, R> void onStream(
      MethodDescriptor<Q, R> method, BiConsumer<Q, StreamObserver<R>> answer) {
    methods.put(
        method.getFullMethodName(),
        ServerMethodDefinition.create(
            method, ServerCalls.asyncServerStreamingCall(answer::accept)));
    ServerServiceDefinition.Builder service =
        ServerServiceDefinition.builder(method.getServiceName());
    methods.values().stream()
        .filter(m -> m.getMethodDescriptor().getServiceName().equals(method.getServiceName()))
        .forEach(service::addMethod);
    registry.addService(service.build());
  }

  void setServing(boolean serving) {
    health.setStatus("", serving ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
  }

  int port() {
    return server.getPort();
  }

  public String address() {
    return "127.0.0.1:" + port();
  }

  @Override
  public void close() {
    try {
      server.shutdownNow().awaitTermination();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
