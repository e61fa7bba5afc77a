package io.qplane.core.allocation.packing;

/** The best plan so far within the limit on cost. */
final class Incumbent {
  private final double maxCost;
  private Packing best;

  Incumbent(Instance instance) {
    maxCost = instance.maxCost;
    best = Packing.empty(instance);
  }

  Packing best() {
    return best;
  }

  void offer(Packing packing) {
    if (packing.cost <= maxCost && packing.betterThan(best)) {
      best = packing;
    }
  }
}
