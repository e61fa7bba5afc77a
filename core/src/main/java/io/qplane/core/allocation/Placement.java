package io.qplane.core.allocation;

import io.qplane.core.network.CostTensor;
import java.util.Comparator;
import java.util.List;

/**
 * Where one circuit goes.
 *
 * @param parts in ascending order of QPU
 * @param cost in bits
 */
public record Placement(CircuitRequest circuit, List<Part> parts, double cost) {
  public Placement {
    parts = List.copyOf(parts);
  }

  /** Returns the placement with its cost by Eq. 13, infinite if two parts cannot be entangled. */
  public static Placement of(CostTensor costs, CircuitRequest circuit, List<Part> parts) {
    List<Part> sorted = parts.stream().sorted(Comparator.comparingInt(Part::qpu)).toList();
    int[] qpus = sorted.stream().mapToInt(Part::qpu).toArray();
    int[] qubits = sorted.stream().mapToInt(Part::qubits).toArray();
    double sum = 0;
    for (int i = 0; i < qpus.length; i++) {
      for (int k = i + 1; k < qpus.length; k++) {
        sum += costs.loss(qpus[i], qpus[k], qpus, qubits);
      }
    }
    return new Placement(
        circuit, sorted, Double.isInfinite(sum) ? sum : circuit.connectivity() * sum);
  }
}
