package io.qplane.core.circuit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qplane.core.circuit.InteractionGraph.Edge;
import io.qplane.formats.InputException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InteractionGraphTest {
  @Test
  void repeatedAndReversedEdgesAddUp() {
    InteractionGraph graph =
        InteractionGraph.of(4, List.of(new Edge(2, 1, 3), new Edge(0, 1, 1), new Edge(1, 2, 2)));

    assertThat(graph.edges()).containsExactly(new Edge(0, 1, 1), new Edge(1, 2, 5));
    assertThat(graph.connectivity()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 1, 1, width is 0",
    "2, 0, 2, 1, edge 0-2",
    "2, -1, 1, 1, numbered from 0",
    "2, 1, 1, 1, different qubits",
    "2, 0, 1, 0, at least 1",
    "2, 0, 1, 9223372036854775807, at most"
  })
  void aBadGraphIsRefusedWithItsCause(int width, int a, int b, long gates, String cause) {
    assertThatThrownBy(() -> InteractionGraph.of(width, List.of(new Edge(a, b, gates))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
