package io.qplane.core.circuit;

/**
 * An angle in radians.
 *
 * @param radians its value, or NaN if only a run can tell
 * @param formula an OpenQASM 3 expression for it if only a run can tell, otherwise empty
 */
public record Angle(double radians, String formula) {
  public static final Angle PI = of(Math.PI);

  public static Angle of(double radians) {
    return new Angle(radians, "");
  }

  public static Angle ofFormula(String formula) {
    return new Angle(Double.NaN, formula);
  }

  public boolean isKnown() {
    return formula.isEmpty();
  }

  public Angle negated() {
    return isKnown() ? of(-radians) : ofFormula("-(" + formula + ")");
  }

  public Angle plus(Angle other) {
    return isKnown() && other.isKnown()
        ? of(radians + other.radians)
        : ofFormula("(" + this + ") + (" + other + ")");
  }

  public Angle times(double factor) {
    return times(of(factor));
  }

  public Angle times(Angle factor) {
    return isKnown() && factor.isKnown()
        ? of(radians * factor.radians)
        : ofFormula("(" + factor + ") * (" + this + ")");
  }

  /** Returns the angle as an OpenQASM expression that loses no precision. */
  @Override
  public String toString() {
    if (!isKnown()) {
      return formula;
    }
    double divisor = Math.rint(Math.PI / Math.abs(radians));
    if (divisor >= 1 && divisor < 1e9 && Math.PI / divisor == Math.abs(radians)) {
      return (radians < 0 ? "-pi" : "pi") + (divisor == 1 ? "" : "/" + (long) divisor);
    }
    return Double.toString(radians);
  }
}
