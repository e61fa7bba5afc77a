package io.qplane.tests;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SolveTest {
  private static final String FARM =
      """
      {defaults: {qpu: {qubits: 4, t1: 100µs, t2: 100us}},
       qpus: [{id: a}, {id: b}], links: [{a: a, b: b, entanglement: 1us, classical: 500ns}]}
      """;
  private static final String BATCH =
      """
      {circuits: [{id: fits, width: 6, connectivity: 2}, {id: wide, width: 9, connectivity: 1}]}
      """;

  /** Two operations, six qubits, and each waits 2 us of its 100 us. */
  private static final double COST = 2 * 6 * 0.02 / Math.log(2);

  @TempDir Path folder;

  @Test
  void case_givesTheContractsFieldsAndTheClosedFormCost() throws IOException {
    Path file = write("case.yaml", "{name: pair, farm: " + FARM + ", batch: " + BATCH + "}");
    JsonNode plan = Qplane.run("solve", "--json", "--deadline", "1min", file).succeeded().object();

    assertThat(plan.get("name").asText()).isEqualTo("pair");
    assertThat(plan.get("status").asText()).isIn("optimal", "feasible");
    assertThat(plan.get("cost").doubleValue()).isCloseTo(COST, withinPercentage(1e-10));
    assertThat(plan.get("bound").doubleValue()).isBetween(0.0, COST * (1 + 1e-9));
    assertThat(plan.get("solve_ms").doubleValue()).isPositive();
    assertThat(plan.at("/placements/0/circuit").asText()).isEqualTo("fits");
    assertThat(plan.at("/placements/0/parts").findValuesAsText("qpu")).containsExactly("a", "b");
    assertThat(plan.at("/unplaced/0/circuit").asText()).isEqualTo("wide");
    assertThat(plan.at("/unplaced/0/reason").asText()).isEqualTo("never_fits");
  }

  @Test
  void badBatch_getsItsError_andTheNextIsSolved() throws IOException {
    Path farm = Files.writeString(folder.resolve("farm.yaml"), FARM, UTF_16);
    Path bad = write("bad.yaml", "circuits:\n  - {id: c, widht: 2}");
    Result result =
        Qplane.run(
                "solve",
                "--deadline=1min",
                "--farm",
                farm,
                "--batch",
                bad,
                "--batch",
                write("good.yaml", BATCH))
            .exitedWith(2);

    assertThat(result.err()).startsWith("qplane: " + bad + ":2:").contains("\"width\"?");
    assertThat(result.out()).contains("good: placed 1 of 2, cost 0.3462");
  }

  @Test
  void wrongUsage_saysWhatToGive() throws IOException {
    Path farm = write("farm.yaml", FARM);
    Path batch = write("batch.yaml", BATCH);

    assertThat(Qplane.run("solve").exitedWith(2).err()).contains("--farm and --batch");
    assertThat(Qplane.run("solve", farm).exitedWith(2).err()).contains("not a case");
    assertThat(
            Qplane.run("solve", "--farm", farm, "--batch", batch, "--allocator", "gredy")
                .exitedWith(2)
                .err())
        .contains("Did you mean \"greedy\"?");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
