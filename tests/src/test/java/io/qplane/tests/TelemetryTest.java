package io.qplane.tests;

import static io.qplane.tests.harness.Requests.allocation;
import static io.qplane.tests.harness.Requests.circuit;
import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.client.QplaneClient;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.ServerProcess;
import io.qplane.v1.Part;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TelemetryTest {
  /** Any two QPUs hold the circuit; a-b is the best pair, then b-c, then a-c. */
  private static final String TRIANGLE =
      """
      defaults: {qpu: {qubits: 10, t1: 350us, t2: 250us, repeater: false}, link: {classical: 400ns}}
      qpus: [{id: a}, {id: b}, {id: c}]
      links:
        - {a: a, b: b, entanglement: 1us}
        - {a: b, b: c, entanglement: 5us}
        - {a: a, b: c, entanglement: 25us}
      """;

  @TempDir Path folder;

  @Test
  void whatAnAgentReports_movesThePlacement() throws IOException {
    Path farm = Files.writeString(folder.resolve("farm.yaml"), TRIANGLE);
    try (ServerProcess server = ServerProcess.start(farm, folder.resolve("data"));
        QplaneClient client = server.connect()) {
      assertThat(chosenQpus(client)).containsExactly("a", "b");

      simulate(server, farm, "--degrade=a-b=200");
      assertThat(chosenQpus(client)).containsExactly("b", "c");
      assertThat(server.run("status").succeeded().out())
          .containsPattern("a +b +up .*us \\(measured\\)");

      simulate(server, farm, "--degrade=a-b=200", "--cut=b-c");
      assertThat(chosenQpus(client)).containsExactly("a", "c");

      simulate(server, farm, "--seed=2");
      assertThat(chosenQpus(client)).containsExactly("a", "b");
    }
  }

  private static void simulate(ServerProcess server, Path farm, String... mishaps) {
    List<Object> args =
        new ArrayList<>(List.of("agent", "simulate", farm, "--server", server.address()));
    args.addAll(List.of("--rate=2000", "--duration=200ms"));
    args.addAll(List.of(mishaps));
    Qplane.run(args.toArray()).succeeded();
  }

  private static List<String> chosenQpus(QplaneClient client) {
    return client
        .allocate(allocation(circuit("c", 20)).setDryRun(true).build())
        .getPlacements(0)
        .getPartsList()
        .stream()
        .map(Part::getQpuId)
        .toList();
  }
}
