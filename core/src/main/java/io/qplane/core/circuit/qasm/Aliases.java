package io.qplane.core.circuit.qasm;

import com.google.common.primitives.ImmutableIntArray;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Resolves {@code let}, of qubits or of bits, with the lists in braces that Qiskit writes. */
final class Aliases {
  private final Evaluator evaluator;
  private final Recorder recorder;
  private final Scope scope;

  Aliases(Evaluator evaluator, Recorder recorder, Scope scope) {
    this.evaluator = evaluator;
    this.recorder = recorder;
    this.scope = scope;
  }

  Scope.Binding resolve(Stmt.Alias alias) {
    List<Expr> pieces = pieces(alias.value()).toList();
    if (pieces.isEmpty() || !namesVariable(pieces.get(0))) {
      return new Scope.Fixed(qubits(alias.value()));
    }
    int size = 0;
    for (Expr piece : pieces) {
      if (!evaluator.variable(piece, scope).type().name().equals("bit")) {
        throw Refusal.invalid("an alias stands for qubits or bits.");
      }
      size += evaluator.bits(piece, scope).size();
    }
    String name = recorder.freshName(alias.name());
    Value.Items values =
        new Value.Items(pieces.stream().map(piece -> evaluator.value(piece, scope)).toList());
    String listed = values.text();
    String joined = values.items().stream().map(Value::text).collect(Collectors.joining(" ++ "));
    recorder
        .circuit()
        .declare(
            name,
            "let " + name + " = " + (alias.value() instanceof Expr.Listing ? listed : joined));
    return new Variable(name, ClassicalType.scalar("bit", size), recorder.guard());
  }

  private Value.Qubits qubits(Expr value) {
    if (!(value instanceof Expr.Listing list)) {
      return evaluator.qubits(value, scope);
    }
    ImmutableIntArray.Builder numbers = ImmutableIntArray.builder();
    for (Expr item : list.items()) {
      Value.Qubits qubit = evaluator.qubits(item, scope);
      if (qubit.register()) {
        throw Refusal.invalid("a list in braces holds single qubits. Join registers with ++.");
      }
      numbers.addAll(qubit.numbers());
    }
    return new Value.Qubits(numbers.build(), true);
  }

  private boolean namesVariable(Expr piece) {
    return piece instanceof Expr.Indexed indexed
        ? namesVariable(indexed.base())
        : piece instanceof Expr.Name name && scope.lookUp(name) instanceof Variable;
  }

  private static Stream<Expr> pieces(Expr value) {
    if (value instanceof Expr.Binary joined && joined.operator().equals("++")) {
      return Stream.concat(pieces(joined.left()), pieces(joined.right()));
    }
    return value instanceof Expr.Listing list ? list.items().stream() : Stream.of(value);
  }
}
