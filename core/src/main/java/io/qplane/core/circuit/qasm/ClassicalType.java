package io.qplane.core.circuit.qasm;

import java.util.List;

/**
 * A type whose sizes have been evaluated.
 *
 * @param size its bits, or -1 if the text gives none
 * @param dimensions those of an array of this type; none for a scalar
 */
record ClassicalType(String name, int size, List<Integer> dimensions) {
  static ClassicalType scalar(String name, int size) {
    return new ClassicalType(name, size, List.of());
  }

  boolean isReal() {
    return name.equals("float") || name.equals("angle");
  }

  boolean isTime() {
    return name.equals("duration") || name.equals("stretch");
  }

  /** Returns how many values an index may choose from, or -1 if that is not known. */
  int elements() {
    return dimensions.isEmpty() ? size : dimensions.get(0);
  }

  String text() {
    String scalar = size < 0 ? name : name + "[" + size + "]";
    return dimensions.isEmpty()
        ? scalar
        : "array[" + scalar + ", " + dimensions.toString().substring(1);
  }

  /** Returns a known value as a variable of this type holds it. */
  Value convert(Value value) {
    if (value instanceof Value.Unknown || isTime() || name.equals("complex")) {
      return value;
    }
    if (value instanceof Value.Items list) {
      return new Value.Items(list.items().stream().map(this::convert).toList());
    }
    return switch (name) {
      case "bool" -> new Value.Bool(Arithmetic.truth(value));
      case "float" -> new Value.Real(Arithmetic.real(value));
      case "angle" -> new Value.Real(withinOneTurn(value));
      case "bit" -> value instanceof Value.Bits ? value : bits(Arithmetic.integer(value));
      default ->
          new Value.Int(
              wrap(value instanceof Value.Real r ? (long) r.value() : Arithmetic.integer(value)));
    };
  }

  private static double withinOneTurn(Value value) {
    double turn = 2 * Math.PI;
    double radians =
        value instanceof Value.Bits bits
            ? Math.scalb(turn * Arithmetic.real(bits), -bits.digits().length())
            : Arithmetic.real(value);
    return radians - turn * Math.floor(radians / turn);
  }

  private Value bits(long number) {
    if (size < 1) {
      return new Value.Int(number == 0 ? 0 : 1);
    }
    String digits = Long.toBinaryString(number);
    String padded = "0".repeat(Math.max(0, size - digits.length())) + digits;
    Value.Unknown.checkLength(padded);
    return new Value.Bits(padded.substring(padded.length() - size));
  }

  private long wrap(long number) {
    if (size < 1 || size >= Long.SIZE) {
      return number;
    }
    int unused = Long.SIZE - size;
    return name.equals("uint") ? (number << unused) >>> unused : (number << unused) >> unused;
  }
}
