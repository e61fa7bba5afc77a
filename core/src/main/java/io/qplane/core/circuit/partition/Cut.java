package io.qplane.core.circuit.partition;

import org.jspecify.annotations.Nullable;

/**
 * An ordering cut into consecutive parts, with the fewest ebits if each gate runs where one of its
 * qubits lives. Immutable.
 *
 * <p>A gate between two parts needs a copy of one of its runs in the other part. So the copies
 * between two parts are a vertex cover of a bipartite graph, and the least is as large as a maximum
 * matching (Koenig's theorem). Finding it is linear in practice and O(VE) at worst.
 */
final class Cut {
  private final Ordering ordering;
  private final int[] sizes;
  private final int leading;
  private final long[] ebits;
  private final long total;

  /** The part {@code leading} takes the start of the row, and the others follow in order. */
  Cut(Ordering ordering, int[] sizes, int leading) {
    this.ordering = ordering;
    this.sizes = sizes;
    this.leading = leading;
    ebits = new long[sizes.length * sizes.length];
    total = matchAllPairs(ebits, null);
  }

  long totalEbits() {
    return total;
  }

  /** Returns the symmetric matrix by parts, row after row. Callers do not change it. */
  long[] ebits() {
    return ebits;
  }

  int[] assignment() {
    int[] partOf = new int[ordering.wires.length];
    int position = 0;
    for (int stretch = 0; stretch < sizes.length; stretch++) {
      for (int i = 0; i < sizes[partOf(stretch)]; i++) {
        partOf[ordering.wires[position++]] = partOf(stretch);
      }
    }
    return partOf;
  }

  /** Returns where each gate runs: in the part of a pin for which the cover lacks fewest copies. */
  int[] gateParts() {
    RunGraph graph = ordering.graph;
    Copies cover = new Copies(graph.runs);
    matchAllPairs(new long[ebits.length], cover);
    int[] partOf = assignment();
    int[] gateParts = new int[graph.gates];
    for (int gate = 0; gate < graph.gates; gate++) {
      int fewest = Integer.MAX_VALUE;
      for (int pin = graph.firstPin[gate]; pin < graph.firstPin[gate + 1] && fewest > 0; pin++) {
        int part = partOf[graph.wireOfPin(pin)];
        int lacking = 0;
        for (int other = graph.firstPin[gate]; other < graph.firstPin[gate + 1]; other++) {
          boolean there =
              partOf[graph.wireOfPin(other)] == part || cover.has(graph.runOfPin[other], part);
          lacking += there ? 0 : 1;
        }
        if (lacking < fewest) {
          fewest = lacking;
          gateParts[gate] = part;
        }
      }
    }
    return gateParts;
  }

  private int partOf(int stretch) {
    return stretch == 0 ? leading : stretch <= leading ? stretch - 1 : stretch;
  }

  private long matchAllPairs(long[] counts, @Nullable Copies cover) {
    int parts = sizes.length;
    int[] bounds = new int[parts + 1];
    int position = 0;
    for (int stretch = 0; stretch < parts; stretch++) {
      position += sizes[partOf(stretch)];
      bounds[stretch + 1] = ordering.firstVertex[position];
    }
    Matching matching = new Matching(ordering);
    long sum = 0;
    for (int left = 0; left + 1 < parts; left++) {
      int nearest = matching.start(bounds[left], bounds[left + 1]);
      for (int right = left + 1; right < parts; right++) {
        if (nearest >= bounds[right + 1]) {
          continue;
        }
        nearest = matching.advanceTo(bounds[right + 1]);
        long count = matching.solve();
        if (cover != null) {
          matching.addCover(cover, partOf(left), partOf(right));
        }
        counts[partOf(left) * parts + partOf(right)] = count;
        counts[partOf(right) * parts + partOf(left)] = count;
        sum += count;
      }
    }
    return sum;
  }
}
