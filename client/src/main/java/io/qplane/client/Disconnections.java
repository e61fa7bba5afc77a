package io.qplane.client;

import com.google.common.base.Throwables;
import io.grpc.ClientCall;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.ForwardingClientCallListener.SimpleForwardingClientCallListener;
import io.grpc.Metadata;
import io.grpc.Status;
import java.net.SocketException;
import java.nio.channels.ClosedChannelException;

/**
 * Gives every broken connection the status UNAVAILABLE. gRPC says UNKNOWN or INTERNAL when a server
 * dies just as a call is written, and CANCELLED when one that is stopping resets the call.
 */
final class Disconnections {
  private Disconnections() {}

  static <Q, R> ClientCall<Q, R> asUnavailable(ClientCall<Q, R> call) {
    return new SimpleForwardingClientCall<>(call) {
      @Override
      public void start(Listener<R> listener, Metadata headers) {
        super.start(
            new SimpleForwardingClientCallListener<R>(listener) {
              @Override
              public void onClose(Status status, Metadata trailers) {
                super.onClose(asUnavailable(status), trailers);
              }
            },
            headers);
      }
    };
  }

  static Status asUnavailable(Status status) {
    // A status that a server sent has no cause.
    Throwable cause = status.getCause();
    boolean broken =
        switch (status.getCode()) {
          case UNKNOWN, INTERNAL -> cause != null && isOfTheSocket(cause);
          case CANCELLED -> String.valueOf(status.getDescription()).startsWith("RST_STREAM");
          default -> false;
        };
    return broken
        ? Status.UNAVAILABLE.withDescription("the connection broke").withCause(cause)
        : status;
  }

  private static boolean isOfTheSocket(Throwable failure) {
    Throwable root = Throwables.getRootCause(failure);
    return root instanceof ClosedChannelException || root instanceof SocketException;
  }
}
