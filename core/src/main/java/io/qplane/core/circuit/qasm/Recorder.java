package io.qplane.core.circuit.qasm;

import io.qplane.core.circuit.Angle;
import io.qplane.core.circuit.Circuit;
import io.qplane.core.circuit.Operation;
import io.qplane.formats.Words;
import java.util.HashMap;
import java.util.Map;

/** Adds operations and variables to the circuit, under the run-time condition that is in force. */
final class Recorder {
  private static final int STEPS_FOR_A_STATEMENT = 8;

  private final Circuit.Builder circuit = new Circuit.Builder();
  private final Budget budget;
  private final Map<String, Integer> usedNames = new HashMap<>();
  private String guard = "";

  Recorder(Budget budget) {
    this.budget = budget;
  }

  Circuit.Builder circuit() {
    return circuit;
  }

  String guard() {
    return guard;
  }

  void setGuard(String condition) {
    guard = condition;
  }

  void add(Operation operation) {
    if (operation.arity() == 0 && operation.kind() == Operation.Kind.PHASE) {
      return;
    }
    for (Angle angle : operation.angles()) {
      if (angle.isKnown() && !Double.isFinite(angle.radians())) {
        throw Refusal.invalid("an angle of this gate is too large to work with.");
      }
    }
    if (operation.kind() == Operation.Kind.OPAQUE) {
      circuit.obstruct("the matrix of " + Words.quote(operation.text()) + " is unknown");
    }
    circuit.add(guard.isEmpty() || operation.isFrame() ? operation : operation.guardedBy(guard));
    budget.footprint.hold(Footprint.Use.STORED_BYTE, circuit.bytes());
    // A gate on three qubits takes about six between two.
    long qubits = operation.arity();
    budget.footprint.add(Footprint.Use.INTERACTION, qubits == 2 ? 1 : qubits * (qubits - 1));
    if (circuit.bytes() > (long) Budget.MAX_CIRCUIT_MEBIBYTES << 20) {
      throw Refusal.limit(Budget.MAX_CIRCUIT_MEBIBYTES, "MiB for the expanded circuit");
    }
  }

  void measure(int qubit, String bit) {
    budget.countGate();
    budget.spend(STEPS_FOR_A_STATEMENT);
    add(Operation.withText(Operation.Kind.MEASURE, bit, qubit));
  }

  void statement(String text) {
    budget.spend(STEPS_FOR_A_STATEMENT + text.length() / 8);
    add(Operation.withText(Operation.Kind.CLASSICAL, text));
  }

  /** Declares a variable under the name {@code wanted}, or a near one if that is taken. */
  Variable declare(String qualifier, ClassicalType type, String wanted) {
    String name = freshName(wanted);
    if (!type.isTime() && type.elements() != 0) {
      circuit.declare(name, (qualifier + " " + type.text() + " " + name).strip());
    }
    return new Variable(name, type, guard);
  }

  void assign(Variable variable, Value value) {
    Value converted = variable.type().convert(value);
    if (!variable.type().isTime()) {
      statement(variable.stored().text() + " = " + converted.text());
    }
    variable.assign(converted, guard);
  }

  String freshName(String wanted) {
    budget.countName();
    budget.spend(wanted.length());
    String name = wanted;
    while (Keywords.isReserved(name) || usedNames.containsKey(name)) {
      name = wanted + "_" + usedNames.merge(wanted, 1, Integer::sum);
    }
    usedNames.put(name, 0);
    return name;
  }
}
