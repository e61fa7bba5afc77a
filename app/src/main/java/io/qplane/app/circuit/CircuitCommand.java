package io.qplane.app.circuit;

import io.qplane.client.cli.EachInput;
import io.qplane.client.cli.Exit;
import io.qplane.client.cli.Json;
import io.qplane.client.cli.Output;
import io.qplane.client.cli.Table;
import io.qplane.core.circuit.Circuit;
import io.qplane.core.circuit.InteractionGraph;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code qplane circuit}: what the allocator sees in OpenQASM files. */
@Command(
    name = "circuit",
    description = "Print the width and interaction graph of OpenQASM 2 or 3 files.",
    footer = "%nExample: qplane circuit examples/circuits/*.qasm")
public final class CircuitCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", arity = "1..*", description = "OpenQASM files.")
  private List<Path> files = List.of();

  @Option(names = "--edges", description = "Also list each pair of qubits with its gates.")
  private boolean edges;

  @Mixin private Output output;

  @Override
  public Integer call() {
    List<String> headings =
        new ArrayList<>(List.of("FILE", "WIDTH", "TWO-QUBIT GATES", "PAIRS", "CONNECTIVITY"));
    if (edges) {
      headings.add("EDGES");
    }
    Table table = new Table(headings.toArray(String[]::new));
    int code = EachInput.file(files, output, file -> describe(file, table));
    if (!table.isEmpty()) {
      output.print(table);
    }
    return code;
  }

  private int describe(Path file, Table table) {
    Optional<Circuit> circuit = CircuitFiles.read(file, output);
    if (circuit.isEmpty()) {
      return Exit.BAD_INPUT;
    }
    InteractionGraph graph = InteractionGraph.of(circuit.get());
    if (output.json()) {
      output.print(json(file, graph).put("notes", circuit.get().notes()));
    } else {
      List<Object> cells =
          new ArrayList<>(
              List.of(
                  file, graph.width(), graph.twoQubitGates(), graph.pairs(), graph.connectivity()));
      if (edges) {
        cells.add(
            edgesOf(graph)
                .map(e -> e.a() + "-" + e.b() + ":" + e.gates())
                .collect(Collectors.joining(" ")));
      }
      table.row(cells.toArray());
    }
    return Exit.DONE;
  }

  private Json json(Path file, InteractionGraph graph) {
    Json json =
        new Json()
            .put("file", file)
            .put("width", graph.width())
            .put("two_qubit_gates", graph.twoQubitGates())
            .put("pairs", graph.pairs())
            .put("connectivity", graph.connectivity());
    if (edges) {
      json.put(
          "edges",
          edgesOf(graph)
              .map(e -> new Json().put("a", e.a()).put("b", e.b()).put("gates", e.gates()))
              .toList());
    }
    return json;
  }

  /** Returns the edges between the circuit's own numbers. */
  private static Stream<InteractionGraph.Edge> edgesOf(InteractionGraph graph) {
    return graph.edges().stream()
        .map(
            e ->
                new InteractionGraph.Edge(
                    graph.qubitNumber(e.a()), graph.qubitNumber(e.b()), e.gates()));
  }
}
