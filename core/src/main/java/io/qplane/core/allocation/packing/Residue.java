package io.qplane.core.allocation.packing;

import org.jspecify.annotations.Nullable;

/** A plan under construction, and the qubits that it leaves to further circuits. */
final class Residue {
  /** By QPU; none where all slots are taken. */
  final int[] open;

  private final Instance instance;
  private final @Nullable Spread[] spreads;
  private final int[] qubits;
  private final int[] slots;
  private double cost;

  Residue(Instance instance, Packing start) {
    this.instance = instance;
    spreads = new Spread[instance.circuits()];
    qubits = instance.room.free.clone();
    slots = instance.room.slots.clone();
    open = qubits.clone();
    for (int circuit = 0; circuit < spreads.length; circuit++) {
      Spread spread = start.of(circuit);
      if (spread != null) {
        put(circuit, spread);
      }
    }
  }

  @Nullable Spread of(int circuit) {
    return spreads[circuit];
  }

  int slots(int qpu) {
    return slots[qpu];
  }

  /** Returns what further circuits may cost. */
  double budget() {
    return instance.maxCost - cost;
  }

  void put(int circuit, Spread spread) {
    spreads[circuit] = spread;
    book(spread, 1);
  }

  void takeOut(int circuit, Spread spread) {
    spreads[circuit] = null;
    book(spread, -1);
  }

  Packing packing() {
    return new Packing(instance, spreads.clone());
  }

  private void book(Spread spread, int sign) {
    cost += sign * spread.cost;
    for (int i = 0; i < spread.size(); i++) {
      int qpu = spread.qpus[i];
      qubits[qpu] -= sign * spread.qubits[i];
      slots[qpu] -= sign;
      open[qpu] = slots[qpu] > 0 ? qubits[qpu] : 0;
    }
  }
}
