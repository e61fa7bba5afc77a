package io.qplane.core.circuit.qasm;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression. */
sealed interface Expr {
  record Literal(Value value) implements Expr {}

  /** A use of a name, at an offset in the text. */
  record Name(String name, int at) implements Expr {}

  record Physical(int number) implements Expr {}

  record Unary(String operator, Expr operand) implements Expr {}

  record Binary(String operator, Expr left, Expr right) implements Expr {}

  record Application(String function, List<Expr> arguments) implements Expr {}

  record Cast(Stmt.Type type, Expr operand) implements Expr {}

  record Indexed(Expr base, Expr selector) implements Expr {}

  /** A range that includes its end. */
  record Range(@Nullable Expr start, @Nullable Expr step, @Nullable Expr end) implements Expr {}

  record Listing(List<Expr> items) implements Expr {}

  record Measurement(Expr qubits) implements Expr {}
}
