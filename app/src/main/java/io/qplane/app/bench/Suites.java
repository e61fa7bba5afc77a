package io.qplane.app.bench;

import java.util.ArrayList;
import java.util.List;

/** Every suite, in the order in which they run. */
final class Suites {
  private Suites() {}

  static List<Suite> all() {
    List<Suite> suites = new ArrayList<>();
    // Allocation.

    // Circuits.

    // The server.

    // Adapters.

    return suites;
  }
}
