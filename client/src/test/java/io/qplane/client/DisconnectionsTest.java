package io.qplane.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Status;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import org.junit.jupiter.api.Test;

class DisconnectionsTest {
  @Test
  void brokenConnection_isUnavailable() {
    assertThat(
            List.of(
                Status.UNKNOWN.withCause(new ClosedChannelException()),
                Status.INTERNAL.withCause(new RuntimeException(new ClosedChannelException())),
                Status.CANCELLED.withDescription("RST_STREAM closed stream.")))
        .extracting(status -> Disconnections.asUnavailable(status).getCode())
        .containsOnly(Status.Code.UNAVAILABLE);
  }

  @Test
  void failureThatWouldRecur_staysAsItIs() {
    assertThat(
            List.of(
                Status.INTERNAL.withDescription("the server failed"),
                Status.INTERNAL.withCause(new InvalidProtocolBufferException("truncated")),
                Status.CANCELLED.withDescription("Context cancelled")))
        .allSatisfy(status -> assertThat(Disconnections.asUnavailable(status)).isSameAs(status));
  }
}
