package io.qplane.core.circuit.qasm;

/**
 * A classical variable. It lives on in the circuit under a name of its own, and while its value
 * follows from the text alone the reader knows that too.
 */
final class Variable implements Scope.Binding {
  private final ClassicalType type;
  private final Value.Unknown stored;
  private final String guard;
  private Value value;

  /** Declares it, under the run-time condition {@code guard}. */
  Variable(String name, ClassicalType type, String guard) {
    this.type = type;
    this.guard = guard;
    stored = new Value.Unknown(name, false, type.elements());
    value = stored;
  }

  @Override
  public Value value() {
    return value;
  }

  ClassicalType type() {
    return type;
  }

  /** Returns the variable itself, whatever is known of its value. */
  Value.Unknown stored() {
    return stored;
  }

  /** Notes an assignment. Bits are never taken as known: both branches on them count. */
  void assign(Value assigned, String currentGuard) {
    boolean certain = guard.equals(currentGuard) && !(assigned instanceof Value.Unknown);
    value = certain && !type.name().equals("bit") ? assigned : stored;
  }

  void forget() {
    value = stored;
  }
}
