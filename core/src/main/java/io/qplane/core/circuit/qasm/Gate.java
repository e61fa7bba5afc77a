package io.qplane.core.circuit.qasm;

/** A gate that a circuit may call. */
sealed interface Gate permits Library.Entry, Gate.Defined {
  String name();

  int angles();

  int qubits();

  /**
   * A gate with a body in the text.
   *
   * @param serial how many gates were defined before it; its body sees only those
   * @param size a lower bound on the gates that it expands to
   * @param weighsOne whether it has the name and signature of a two-qubit library gate
   */
  record Defined(Stmt.DefineGate definition, int serial, long size, boolean weighsOne)
      implements Gate {
    @Override
    public String name() {
      return definition.name();
    }

    @Override
    public int angles() {
      return definition.angles().size();
    }

    @Override
    public int qubits() {
      return definition.qubits().size();
    }
  }
}
