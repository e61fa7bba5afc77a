package io.qplane.core.circuit.qasm;

import io.qplane.formats.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that a block can see. */
final class Scope {
  private final @Nullable Scope outer;
  private final Map<String, Binding> bindings = new HashMap<>(4);

  /** What a name stands for. */
  sealed interface Binding permits Fixed, Variable {
    Value value();
  }

  /** Qubits, a constant, a gate's parameter or a loop's counter. */
  record Fixed(Value value) implements Binding {}

  Scope(@Nullable Scope outer) {
    this.outer = outer;
  }

  void bind(String name, Value value) {
    bind(name, new Fixed(value));
  }

  void bind(String name, Binding binding) {
    if (bindings.put(name, binding) != null) {
      throw Refusal.invalid(Words.quote(name) + " is declared twice.");
    }
  }

  Binding lookUp(Expr.Name name) {
    for (Scope scope = this; scope != null; scope = scope.outer) {
      Binding binding = scope.bindings.get(name.name());
      if (binding != null) {
        return binding;
      }
    }
    throw Refusal.invalid(name.at(), Words.quote(name.name()) + " is not declared.");
  }

  /** Returns the scope of the built-in constants, whose names a circuit may take for its own. */
  static Scope builtIn() {
    Scope scope = new Scope(null);
    List.of("pi", "π").forEach(name -> scope.bind(name, new Value.Real(Math.PI)));
    List.of("tau", "τ").forEach(name -> scope.bind(name, new Value.Real(2 * Math.PI)));
    List.of("euler", "ℇ").forEach(name -> scope.bind(name, new Value.Real(Math.E)));
    return scope;
  }
}
