package io.qplane.tests.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.util.JsonFormat;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.qplane.server.QplaneServer;
import io.qplane.server.ServerConfig;
import io.qplane.tests.harness.Result;
import java.io.IOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;

/** A server whose clock stands still, so that nothing stored expires. It is called in JSON. */
final class FrozenServer implements AutoCloseable {
  static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private final QplaneServer server;
  private final ManagedChannel channel;

  FrozenServer(ServerConfig config) throws IOException {
    server = QplaneServer.start(config.clock(InstantSource.fixed(NOW)).withoutWarmUp());
    channel = Grpc.newChannelBuilder(server.address(), InsecureChannelCredentials.create()).build();
  }

  /** Sends one request to a method of any kind, and returns the first {@code count} responses. */
  ArrayNode call(String name, JsonNode json, int count) throws IOException {
    Descriptors.MethodDescriptor method = Protos.method(name);
    DynamicMessage.Builder request = DynamicMessage.newBuilder(method.getInputType());
    JsonFormat.parser().merge(json.toString(), request);
    CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(2, TimeUnit.MINUTES);
    Iterator<DynamicMessage> stream =
        ClientCalls.blockingServerStreamingCall(channel, grpc(method), options, request.build());
    ArrayNode responses = JsonNodeFactory.instance.arrayNode();
    while (responses.size() < count) {
      responses.add(
          Result.parse(
              JsonFormat.printer().alwaysPrintFieldsWithNoPresence().print(stream.next())));
    }
    return responses;
  }

  private static MethodDescriptor<DynamicMessage, DynamicMessage> grpc(
      Descriptors.MethodDescriptor method) {
    return MethodDescriptor.newBuilder(
            ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(method.getInputType())),
            ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(method.getOutputType())))
        .setType(MethodDescriptor.MethodType.UNKNOWN)
        .setFullMethodName(method.getService().getFullName() + "/" + method.getName())
        .build();
  }

  @Override
  public void close() {
    channel.shutdownNow();
    server.close();
  }
}
