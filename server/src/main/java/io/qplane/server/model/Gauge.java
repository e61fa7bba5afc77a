package io.qplane.server.model;

/**
 * One measured quantity of one link or QPU.
 *
 * @param a the QPU, or the first end of the link's {@link LinkKey}
 * @param b the link's other end; empty for a QPU
 */
public record Gauge(Kind kind, String a, String b) {
  /** The names are stored. */
  public enum Kind {
    ENTANGLEMENT,
    CLASSICAL,
    /** Reads 1 while the link is up and 0 while it is down. */
    LINK_STATE,
    T1,
    T2;

    public boolean ofLink() {
      return this != T1 && this != T2;
    }
  }

  public static Gauge of(Kind kind, LinkKey link) {
    return new Gauge(kind, link.a(), link.b());
  }

  public static Gauge of(Kind kind, String qpuId) {
    return new Gauge(kind, qpuId, "");
  }
}
