package io.qplane.server.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.server.model.Allocation;
import io.qplane.server.model.Receipt;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReceiptTableTest {
  private static final Instant NOW = Instant.EPOCH;

  @Test
  void largeAnswers_areKeptUpToAGibibyte_andPushOutNoSmallOnes() {
    var stored = Map.of(key("stored"), new Receipt.Stub(NOW, 1 << 20));
    ReceiptTable table = new ReceiptTable(stored, new Journal(0), 100_000);
    table.add(receipt("small", ""));
    String mebibyte = "x".repeat(1 << 20);
    for (int i = 0; i <= 1024; i++) {
      table.add(receipt("large" + i, mebibyte));
    }

    assertThat(List.of("stored", "small", "large0", "large1", "large1024"))
        .filteredOn(name -> table.repeat(key(name)))
        .containsExactly("small", "large1", "large1024");
  }

  private static Receipt receipt(String name, String program) {
    return new Receipt(
        key(name),
        "",
        NOW,
        new Allocation(
            true, 0, List.of(), List.of(), 0, Duration.ZERO, List.of(), NOW, Map.of("c", program)));
  }

  private static Receipt.Key key(String name) {
    return new Receipt.Key("", name);
  }
}
