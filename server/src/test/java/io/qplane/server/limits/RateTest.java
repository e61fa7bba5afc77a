package io.qplane.server.limits;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RateTest {
  private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1);
  private final Rate rate = new Rate(10, nanos::get);

  @Test
  void allowsOneSecondsWorthAtOnce_thenItsRate_andSavesNoMore() {
    assertThat(granted()).isEqualTo(10);
    assertThat(rate.tryTake()).isEqualTo(100_000_000);
    nanos.addAndGet(350_000_000);
    assertThat(granted()).isEqualTo(3);
    nanos.addAndGet(60_000_000_000L);
    assertThat(granted()).isEqualTo(10);
  }

  private long granted() {
    return IntStream.range(0, 100).filter(i -> rate.tryTake() == 0).count();
  }
}
