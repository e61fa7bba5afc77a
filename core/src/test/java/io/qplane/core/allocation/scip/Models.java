package io.qplane.core.allocation.scip;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Programs whose answers are known without SCIP. */
final class Models {
  private Models() {}

  /** Values differ by less than OR-Tools' default gap, so that only a full proof finds the best. */
  static final class Knapsack {
    private static final int ITEMS = 14;

    private final int[] weights;
    private final int[] values;
    private final int room;

    Knapsack(long seed) {
      SplittableRandom random = new SplittableRandom(seed);
      weights = random.ints(ITEMS, 50, 100).toArray();
      values = random.ints(ITEMS, 1_000_000, 1_000_040).toArray();
      room = Arrays.stream(weights).sum() / 2;
    }

    Milp milp() {
      Milp milp = new Milp();
      Milp.Row row = milp.addRow(0, room);
      for (int i = 0; i < ITEMS; i++) {
        row.add(milp.addInteger(1, -values[i]), weights[i]);
      }
      return milp;
    }

    int valueOf(double[] solution) {
      return sum(values, IntStream.range(0, ITEMS).map(i -> solution[i] > 0.5 ? 1 << i : 0).sum());
    }

    int best() {
      return IntStream.range(0, 1 << ITEMS)
          .filter(set -> sum(weights, set) <= room)
          .map(set -> sum(values, set))
          .max()
          .orElseThrow();
    }

    private static int sum(int[] amounts, int set) {
      return IntStream.range(0, ITEMS).map(i -> (set >> i & 1) * amounts[i]).sum();
    }
  }

  /**
   * Random equations with slack. A planted solution costs zero; branching takes years to find it.
   */
  static final class MarketSplit {
    private static final int ROWS = 10;
    private static final int ITEMS = 80;

    double[] planted() {
      return IntStream.range(0, ITEMS + 2 * ROWS).mapToDouble(i -> i < ITEMS ? i % 2 : 0).toArray();
    }

    Milp milp() {
      Milp milp = new Milp();
      IntStream.range(0, ITEMS).forEach(i -> milp.addInteger(1, 0));
      SplittableRandom random = new SplittableRandom(1);
      for (int r = 0; r < ROWS; r++) {
        int[] amounts = random.ints(ITEMS, 1, 100).toArray();
        int half = IntStream.range(0, ITEMS).map(i -> i % 2 * amounts[i]).sum();
        Milp.Row row = milp.addRow(half, half);
        IntStream.range(0, ITEMS).forEach(i -> row.add(i, amounts[i]));
        row.add(milp.addContinuous(1e4, 1), 1).add(milp.addContinuous(1e4, 1), -1);
      }
      return milp;
    }
  }
}
