package io.qplane.server.explain;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** Pieces of sentences. */
final class Phrases {
  private Phrases() {}

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** Returns "a, b and c". */
  static String list(List<String> items) {
    int last = items.size() - 1;
    return last < 1
        ? String.join("", items)
        : String.join(", ", items.subList(0, last)) + " and " + items.get(last);
  }

  /** Returns a finite value to three significant digits. */
  static String figure(double value) {
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros();
    return value >= 1 && value < 1e9 ? rounded.toPlainString() : rounded.toString();
  }
}
