package io.qplane.core.circuit;

import java.util.Arrays;
import java.util.List;

/** One step of a {@link Circuit}. Immutable. */
public final class Operation {
  /** The basic operations, of which all library gates are made. */
  public enum Kind {
    H,
    /** Flips the last qubit if all others are 1. */
    X,
    RX,
    RY,
    RZ,
    /** P(second angle) RY(first angle) P(third angle), as a product of matrices. */
    U,
    /** Turns the phase by its angle if all its qubits are 1. */
    PHASE,
    SWAP,
    /** A gate on one or two qubits whose matrix is unknown. Its text names it. */
    OPAQUE,
    /** Its text is the bit that gets the result, if any. */
    MEASURE,
    RESET,
    /** Its text is an OpenQASM 3 statement on classical variables. */
    CLASSICAL
  }

  static final int FRAME = 1;
  static final int UNCOUNTED = 2;

  private final Kind kind;
  private final int[] qubits;
  private final List<Angle> angles;
  private final int flags;
  private final String guard;
  private final String text;

  Operation(Kind kind, int[] qubits, List<Angle> angles, int flags, String guard, String text) {
    this.kind = kind;
    this.qubits = qubits;
    this.angles = angles;
    this.flags = flags;
    this.guard = guard;
    this.text = text;
  }

  /** The factories keep {@code qubits}, which the caller must not change afterwards. */
  public static Operation of(Kind kind, int... qubits) {
    return of(kind, List.of(), qubits);
  }

  public static Operation of(Kind kind, Angle angle, int... qubits) {
    return of(kind, List.of(angle), qubits);
  }

  public static Operation of(Kind kind, List<Angle> angles, int... qubits) {
    return new Operation(kind, qubits, angles, 0, "", "");
  }

  public static Operation withText(Kind kind, String text, int... qubits) {
    return new Operation(kind, qubits, List.of(), 0, "", text);
  }

  public Kind kind() {
    return kind;
  }

  public int arity() {
    return qubits.length;
  }

  public int qubit(int position) {
    return qubits[position];
  }

  public int[] qubits() {
    return qubits.clone();
  }

  public List<Angle> angles() {
    return angles;
  }

  public Angle angle() {
    return angles.get(0);
  }

  /** Returns the OpenQASM 3 condition under which this runs; empty if it always does. */
  public String guard() {
    return guard;
  }

  public String text() {
    return text;
  }

  /**
   * Whether this only changes the basis for other operations of the same gate. A gate's frame
   * operations cancel among themselves, so they need neither controls nor conditions.
   */
  public boolean isFrame() {
    return (flags & FRAME) != 0;
  }

  /** False for the further operations of a gate that weighs 1 in the interaction graph. */
  public boolean isCounted() {
    return (flags & UNCOUNTED) == 0;
  }

  int flags() {
    return flags;
  }

  public Operation asFrame() {
    return new Operation(kind, qubits, angles, flags | FRAME, guard, text);
  }

  public Operation counted(boolean counted) {
    int changed = counted ? flags & ~UNCOUNTED : flags | UNCOUNTED;
    return new Operation(kind, qubits, angles, changed, guard, text);
  }

  public Operation guardedBy(String condition) {
    return new Operation(kind, qubits, angles, flags, condition, text);
  }

  public Operation withAngles(List<Angle> others) {
    return new Operation(kind, qubits, others, flags, guard, text);
  }

  public Operation on(int... others) {
    return new Operation(kind, others, angles, flags, guard, text);
  }

  /**
   * Returns the two-qubit gates between positions {@code low < high} of a controlled gate in its
   * Gray-code expansion: 1 for cx, 2 for each pair of ccx, and 2^n - 2 in all on n >= 3 qubits.
   */
  public static long pairWeight(int arity, int low) {
    return arity == 2 ? 1 : 1L << Math.max(low, 1);
  }

  @Override
  public String toString() {
    return "%s %s%s %s %s".formatted(guard, kind, angles, Arrays.toString(qubits), text).strip();
  }
}
