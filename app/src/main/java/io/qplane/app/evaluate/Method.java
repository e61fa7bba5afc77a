package io.qplane.app.evaluate;

/** A way from a batch to partitioned circuits. */
public enum Method {
  /** The paper's pipeline: allocation by connectivity, Kernighan-Lin, and one ebit a gate. */
  OURS("qplane"),
  /** The same with Algorithm 1 as the allocator. */
  GREEDY("greedy");

  private final String label;

  Method(String label) {
    this.label = label;
  }

  @Override
  public String toString() {
    return label;
  }
}
