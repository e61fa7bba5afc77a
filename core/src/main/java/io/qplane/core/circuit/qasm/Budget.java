package io.qplane.core.circuit.qasm;

/** The limits on one reading, which bound its time and memory whatever the text says. */
final class Budget {
  static final int MAX_CHARACTERS = 64 << 20;
  static final int MAX_GATES = 2_000_000;
  static final int MAX_NESTING = 200;
  static final int MAX_STATEMENT_TOKENS = 100_000;
  static final int MAX_KEPT_CHARACTERS = 4_000_000;
  static final int MAX_MODIFIED_OPERATIONS = 200_000;
  static final int MAX_GATE_QUBITS = 24;
  static final int MAX_NAMES = 100_000;
  static final int MAX_FORMULA_CHARACTERS = 10_000;
  static final int MAX_CIRCUIT_MEBIBYTES = 80;
  private static final int MAX_STEPS = 12_000_000;

  private long steps;
  private long gates;
  private int depth;
  private int names;
  private int place;

  /** A text may take a step for each character, so only expansion counts against the limit. */
  Budget(int characters) {
    steps = -characters;
  }

  /** Notes where the work is, for errors. */
  void reach(int offset) {
    place = offset;
  }

  int place() {
    return place;
  }

  void spend(long count) {
    expectSteps(count);
    steps += count;
  }

  /** Refuses at once what could only end at the limit. */
  void expectSteps(long count) {
    if (count > MAX_STEPS - steps) {
      throw Refusal.limit(MAX_STEPS, "steps to expand loops, subroutines and gates");
    }
  }

  void countGate() {
    expectGates(1);
    gates++;
  }

  void expectGates(long count) {
    if (count > MAX_GATES - gates) {
      throw Refusal.limit(MAX_GATES, "gates after expansion");
    }
  }

  void countName() {
    if (++names > MAX_NAMES) {
      throw Refusal.limit(MAX_NAMES, "declared variables, registers and gates");
    }
  }

  void enter() {
    if (++depth > MAX_NESTING) {
      throw Refusal.limit(MAX_NESTING, "levels of nesting");
    }
  }

  void leave() {
    depth--;
  }
}
