package io.qplane.server.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class SharedReplyTest {
  @Test
  void reply_isMadeOncePerLifetime_howeverManyAsk() {
    AtomicLong nanos = new AtomicLong();
    AtomicInteger made = new AtomicInteger();
    SharedReply shared = new SharedReply(nanos::get);

    for (int request = 0; request < 3_000; request++) {
      shared.get(Duration.ofSeconds(1), () -> Reply.json(made.incrementAndGet()));
      nanos.addAndGet(1_000_000);
    }

    assertThat(made).hasValue(3);
  }
}
