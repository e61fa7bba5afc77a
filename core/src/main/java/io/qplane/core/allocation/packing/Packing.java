package io.qplane.core.allocation.packing;

import org.jspecify.annotations.Nullable;

/** A plan inside the search: a spread, or none, for each circuit of the batch. Never modified. */
final class Packing {
  final int count;

  /** The sum of {@link Demand#priority}. */
  final long priority;

  final double cost;
  private final @Nullable Spread[] spreads;

  Packing(Instance instance, @Nullable Spread[] spreads) {
    this.spreads = spreads;
    int placed = 0;
    long prioritySum = 0;
    double costSum = 0;
    for (int circuit = 0; circuit < spreads.length; circuit++) {
      Spread spread = spreads[circuit];
      if (spread != null) {
        placed++;
        prioritySum += instance.demandOf(circuit).priority;
        costSum += spread.cost;
      }
    }
    count = placed;
    priority = prioritySum;
    cost = costSum;
  }

  static Packing empty(Instance instance) {
    return new Packing(instance, new Spread[instance.circuits()]);
  }

  @Nullable Spread of(int circuit) {
    return spreads[circuit];
  }

  /** Returns the same qubits with their costs in another view of the problem. */
  Packing pricedIn(Instance instance) {
    @Nullable Spread[] priced = new Spread[spreads.length];
    for (int circuit = 0; circuit < spreads.length; circuit++) {
      Spread spread = spreads[circuit];
      if (spread != null) {
        priced[circuit] = Spread.of(instance.demandOf(circuit), spread.qpus, spread.qubits);
      }
    }
    return new Packing(instance, priced);
  }

  /** Compares by count, then priority, then cost beyond rounding. */
  boolean betterThan(Packing other) {
    if (count != other.count) {
      return count > other.count;
    }
    return priority != other.priority ? priority > other.priority : cost < other.cost * (1 - 1e-12);
  }
}
