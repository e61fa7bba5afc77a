package io.qplane.core.allocation.packing;

/** What one circuit costs on a set of QPUs. Given the set, the cost is linear in the qubits. */
interface CostModel {
  /**
   * Writes what one qubit loses on each of the first {@code size} QPUs, which must all reach each
   * other.
   */
  void losses(int[] qpus, int size, double[] out);

  /**
   * Returns a number that, times the summed rates of the circuit's qubits, is no more than its cost
   * on any set of {@code size} or more QPUs whose pairwise distances sum to {@code pairSum} or
   * more.
   */
  double floor(int size, double pairSum);

  /** Returns whether a set never gains from a further QPU once it holds the circuit. */
  boolean minimalSetsSuffice();
}
