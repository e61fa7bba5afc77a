package io.qplane.core.circuit.qasm;

import com.google.common.base.Splitter;
import io.qplane.core.circuit.Circuit;
import io.qplane.formats.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Sorts pragmas and annotations into those that are gates and those that a count passes over. */
final class Pragmas {
  private static final Pattern BRAKET_UNITARY = Pattern.compile("braket\\s+unitary\\s*\\(");
  private static final Pattern BRAKET_NOISE = Pattern.compile("braket\\s+noise\\b");
  private static final Splitter WORDS = Splitter.onPattern("[\\s(]+").limit(3);

  private Pragmas() {}

  /** Returns the operands if this is how Braket writes a gate by its matrix, and otherwise none. */
  static List<Expr> unitaryOperands(Stmt.Directive directive) {
    String text = directive.text();
    if (!BRAKET_UNITARY.matcher(text).lookingAt()) {
      return List.of();
    }
    String call = "unitary " + text.substring(text.lastIndexOf(')') + 1).replace(';', ' ') + "\n;";
    List<Stmt> read = new ArrayList<>();
    try {
      new StatementReader(call, new Budget(0, bytes -> {}), true).readProgram(read::add);
    } catch (Refusal refusal) {
      read.clear();
    }
    if (read.isEmpty() || !(read.get(0) instanceof Stmt.Call gate) || gate.operands().isEmpty()) {
      throw Refusal.invalid("expected the qubits of this unitary after its matrix.");
    }
    return gate.operands().stream().map(operand -> placed(operand, directive.at())).toList();
  }

  static void passOver(Stmt.Directive directive, Circuit.Builder circuit) {
    String topic = WORDS.splitToStream(directive.text()).limit(2).collect(Collectors.joining(" "));
    circuit.note("The directive " + Words.quote(topic) + " adds no gates and is not carried over.");
    if (BRAKET_NOISE.matcher(directive.text()).lookingAt()) {
      circuit.obstruct("it has noise channels");
    }
  }

  private static Expr placed(Expr operand, int at) {
    if (operand instanceof Expr.Indexed indexed) {
      return new Expr.Indexed(placed(indexed.base(), at), indexed.selector());
    }
    return operand instanceof Expr.Name name ? new Expr.Name(name.name(), at) : operand;
  }
}
