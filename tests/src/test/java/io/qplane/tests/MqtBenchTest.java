package io.qplane.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.qplane.testing.Needs;
import io.qplane.tests.harness.Result;
import io.qplane.tests.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MqtBenchTest {
  private static final int FILE = 0;
  private static final int USED_QUBITS = 2;

  @TempDir Path folder;

  @Test
  void everyCircuitIsLeasedAtItsReferenceWidthOnThePapersGrid() throws IOException {
    Path circuits = Needs.shared("circuits");
    List<String[]> rows =
        Files.readAllLines(circuits.resolve("expected.tsv")).stream()
            .filter(line -> line.startsWith("mqtbench-1.1/"))
            .map(line -> line.split("\t"))
            .toList();
    JsonNode grid = Result.parse(Files.readString(Needs.shared("cases/exclusive/grid-m10-a.json")));
    Path farm = Files.writeString(folder.resolve("farm.json"), grid.get("farm").toString());

    assertThat(rows).isNotEmpty();
    try (ServerProcess server = ServerProcess.start(farm, folder.resolve("data"))) {
      for (String[] row : rows) {
        JsonNode plan =
            server.run("allocate", "--json", circuits.resolve(row[FILE])).succeeded().object();
        JsonNode placement = plan.at("/placements/0");
        int qubits =
            placement.get("parts").findValues("qubits").stream().mapToInt(JsonNode::asInt).sum();
        assertThat(qubits).as(row[FILE]).isEqualTo(Integer.parseInt(row[USED_QUBITS]));
        server.run("lease", "release", placement.get("lease").asText()).succeeded();
      }
    }
  }
}
