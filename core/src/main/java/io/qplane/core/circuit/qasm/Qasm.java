package io.qplane.core.circuit.qasm;

import io.qplane.core.circuit.Circuit;

/**
 * Reads OpenQASM 2 and 3 as Qiskit, Cirq, pytket and Braket write them. The usual includes are
 * built in, and no path is ever opened. Time is linear in the expanded circuit, within the limits
 * of {@link Budget}. Thread-safe.
 */
public final class Qasm {
  private Qasm() {}

  /**
   * Returns the circuit that {@code text} describes.
   *
   * @throws QasmException if it is invalid, too large, or of a size that only a run can tell
   */
  public static Circuit read(String text) {
    return read(text, true);
  }

  /** Without {@code shortcut} every statement goes through the grammar, to the same result. */
  static Circuit read(String text, boolean shortcut) {
    Budget budget = new Budget(text.length());
    try {
      if (text.length() > Budget.MAX_CHARACTERS) {
        throw Refusal.limit(Budget.MAX_CHARACTERS, "characters");
      }
      Interpreter interpreter = new Interpreter(budget);
      new StatementReader(text, budget, shortcut).readProgram(interpreter::runTopLevel);
      return interpreter.circuit();
    } catch (Refusal refusal) {
      throw refusal.locate(text, budget.place());
    }
  }
}
