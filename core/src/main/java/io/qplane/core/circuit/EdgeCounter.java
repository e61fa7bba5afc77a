package io.qplane.core.circuit;

import java.util.Arrays;

/** Sums weights by pair of qubits, in an open-addressed table without boxing. */
final class EdgeCounter {
  private long[] keys = new long[64];
  private long[] weights = new long[64];
  private int size;

  /** Adds to the weight of two different qubits, given in either order. */
  void add(int a, int b, long weight) {
    // Never 0, which marks a free slot, since the larger qubit is not.
    long key = (long) Math.min(a, b) << 32 | Math.max(a, b);
    int slot = slotOf(key);
    weights[slot] += weight;
    if (keys[slot] == 0) {
      keys[slot] = key;
      if (++size * 2 > keys.length) {
        grow();
      }
    }
  }

  /** Returns each pair as {@code smaller << 32 | larger}, ascending. */
  long[] pairs() {
    long[] pairs = new long[size];
    int count = 0;
    for (long key : keys) {
      if (key != 0) {
        pairs[count++] = key;
      }
    }
    Arrays.sort(pairs);
    return pairs;
  }

  long weightOf(long pair) {
    return weights[slotOf(pair)];
  }

  private int slotOf(long key) {
    int mask = keys.length - 1;
    int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(mask));
    while (keys[slot] != 0 && keys[slot] != key) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    long[] oldKeys = keys;
    long[] oldWeights = weights;
    keys = new long[oldKeys.length * 2];
    weights = new long[keys.length];
    for (int i = 0; i < oldKeys.length; i++) {
      if (oldKeys[i] != 0) {
        int slot = slotOf(oldKeys[i]);
        keys[slot] = oldKeys[i];
        weights[slot] = oldWeights[i];
      }
    }
  }
}
