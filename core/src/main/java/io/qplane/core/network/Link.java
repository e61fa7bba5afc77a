package io.qplane.core.network;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;

/**
 * A quantum and a classical channel between two QPUs, usable in both directions.
 *
 * @param entanglementPicos the mean wait for one ebit
 * @param classicalPicos the one-way latency of a message
 */
public record Link(String a, String b, long entanglementPicos, long classicalPicos) {
  public Link {
    Words.checkId("QPU id", a);
    Words.checkId("QPU id", b);
    if (a.equals(b)) {
      throw new InputException("link " + a + "-" + b + ": its two ends must differ.");
    }
    if (entanglementPicos < 0 || classicalPicos < 0) {
      throw new InputException("link " + a + "-" + b + ": a latency cannot be negative.");
    }
  }

  /** Returns the name that messages use, such as {@code q3-q9}. */
  public String name() {
    return a + "-" + b;
  }
}
