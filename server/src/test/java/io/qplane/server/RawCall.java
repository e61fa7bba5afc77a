package io.qplane.server;

import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.RetryInfo;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** A call to any method, with any bytes, that a test leaves at any stage. */
final class RawCall {
  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] bytes) {
          return new ByteArrayInputStream(bytes);
        }

        @Override
        public byte[] parse(InputStream unread) {
          return new byte[0];
        }
      };

  private final ClientCall<byte[], byte[]> call;
  private final CompletableFuture<Status> end = new CompletableFuture<>();
  private final CountDownLatch heard = new CountDownLatch(1);
  private volatile Metadata trailers;

  RawCall(Channel channel, String method, CallOptions options) {
    call =
        channel.newCall(
            MethodDescriptor.newBuilder(BYTES, BYTES)
                .setFullMethodName(method)
                .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                .build(),
            options.withDeadlineAfter(2, MINUTES));
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onMessage(byte[] message) {
            heard.countDown();
          }

          @Override
          public void onClose(Status status, Metadata last) {
            trailers = last;
            end.complete(status);
            heard.countDown();
          }
        },
        new Metadata());
    call.request(Integer.MAX_VALUE);
  }

  RawCall(Channel channel, MethodDescriptor<?, ?> method) {
    this(channel, method.getFullMethodName(), CallOptions.DEFAULT);
  }

  @CanIgnoreReturnValue
  RawCall send(byte[] request) {
    call.sendMessage(request);
    call.halfClose();
    return this;
  }

  /** Waits for a first reply, and then gives OK, or for the end. */
  Status outcome() {
    Uninterruptibles.awaitUninterruptibly(heard);
    return end.getNow(Status.OK);
  }

  Status end() {
    return Futures.getUnchecked(end);
  }

  Optional<RetryInfo> retryInfo() throws InvalidProtocolBufferException {
    for (Any detail : StatusProto.fromStatusAndTrailers(end(), trailers).getDetailsList()) {
      if (detail.is(RetryInfo.class)) {
        return Optional.of(detail.unpack(RetryInfo.class));
      }
    }
    return Optional.empty();
  }

  void cancel() {
    call.cancel("done", null);
  }
}
