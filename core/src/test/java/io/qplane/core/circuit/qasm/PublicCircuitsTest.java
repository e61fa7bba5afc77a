package io.qplane.core.circuit.qasm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.base.Splitter;
import io.qplane.core.circuit.InteractionGraph;
import io.qplane.formats.TextFiles;
import io.qplane.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The reader against the counts and graphs of public circuits. */
class PublicCircuitsTest {
  private static List<List<String>> rows(String file) throws IOException {
    return Files.readAllLines(Needs.shared("circuits/" + file)).stream()
        .skip(1)
        .map(Splitter.on('\t')::splitToList)
        .toList();
  }

  private static String text(String file) {
    return TextFiles.read(Needs.shared("circuits/" + file));
  }

  @Test
  void everyRowHasItsCountsOrItsRefusal() throws IOException {
    for (List<String> row : rows("expected.tsv")) {
      String text = text(row.get(0));
      String status = row.get(6);
      if (status.equals("invalid") || status.equals("runtime")) {
        QasmException error = catchThrowableOfType(QasmException.class, () -> Qasm.read(text));
        assertThat(error).as(row.get(0)).isNotNull();
        assertThat(error.kind().name()).as(error.getMessage()).isEqualToIgnoringCase(status);
        continue;
      }
      InteractionGraph graph = InteractionGraph.of(Qasm.read(text));
      assertThat(graph.width()).as(row.get(0)).hasToString(row.get(2));
      if (status.equals("ok")) {
        assertThat(graph.twoQubitGates()).as(row.get(0)).hasToString(row.get(3));
        assertThat(graph.pairs()).as(row.get(0)).hasToString(row.get(4));
      }
    }
  }

  @Test
  void everyGraphHasItsEdges() throws IOException {
    for (List<String> row : rows("expected_edges.tsv")) {
      InteractionGraph graph = InteractionGraph.of(Qasm.read(text(row.get(0))));
      String edges =
          graph.edges().stream()
              .map(e -> graph.qubitNumber(e.a()) + "-" + graph.qubitNumber(e.b()) + ":" + e.gates())
              .collect(Collectors.joining(" "));
      assertThat(edges).as(row.get(0)).isEqualTo(row.get(1).replace("$", ""));
    }
  }

  @Test
  void theShortcutReadsWhatTheGrammarReads() throws IOException {
    for (List<String> row : rows("expected.tsv")) {
      String text = text(row.get(0));
      assertThat(outcome(text, true)).as(row.get(0)).isEqualTo(outcome(text, false));
    }
  }

  static List<String> outcome(String text, boolean shortcut) {
    List<String> lines = new ArrayList<>();
    try {
      Qasm.read(text, shortcut).forEach(operation -> lines.add(operation.toString()));
    } catch (QasmException e) {
      lines.add(e.getMessage());
    }
    return lines;
  }
}
