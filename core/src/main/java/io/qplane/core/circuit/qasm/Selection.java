package io.qplane.core.circuit.qasm;

import com.google.common.primitives.ImmutableIntArray;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Takes elements from registers, arrays and the bits of numbers. */
final class Selection {
  private Selection() {}

  static int sizeOf(Value base) {
    if (base instanceof Value.Qubits qubits && qubits.register()) {
      return qubits.numbers().length();
    }
    if (base instanceof Value.Unknown unknown && unknown.size() >= 0) {
      return unknown.size();
    }
    if (base instanceof Value.Items list) {
      return list.items().size();
    }
    if (base instanceof Value.Bits bits) {
      return bits.digits().length();
    }
    if (base instanceof Value.Int) {
      return Long.SIZE;
    }
    throw Refusal.invalid("only a register or an array has elements.");
  }

  /** Returns the position that an index names, counted from the end if it is negative. */
  static int position(long index, int size) {
    if (index < -size || index >= size) {
      throw Refusal.invalid("index " + index + " is out of range for a size of " + size + ".");
    }
    return (int) (index < 0 ? index + size : index);
  }

  static Value element(Value base, Value index) {
    if (base instanceof Value.Qubits qubits) {
      int position = position(Arithmetic.constant(index, "the qubit's index"), sizeOf(base));
      return Value.Qubits.single(qubits.numbers().get(position));
    }
    if (index instanceof Value.Unknown || (base instanceof Value.Unknown u && u.size() < 0)) {
      return Value.Unknown.atom(base.operand() + "[" + index.text() + "]");
    }
    int position = position(Arithmetic.integer(index), sizeOf(base));
    if (base instanceof Value.Items list) {
      return list.items().get(position);
    }
    if (base instanceof Value.Bits bits) {
      return new Value.Int(bits.digits().charAt(bits.digits().length() - 1 - position) - '0');
    }
    return base instanceof Value.Int number
        ? new Value.Int(number.value() >> position & 1)
        : Value.Unknown.atom(base.operand() + "[" + position + "]");
  }

  static Value elements(Value base, int[] positions) {
    if (base instanceof Value.Qubits qubits) {
      IntStream chosen = Arrays.stream(positions).map(qubits.numbers()::get);
      return new Value.Qubits(ImmutableIntArray.copyOf(chosen), true);
    }
    if (base instanceof Value.Unknown) {
      return new Value.Unknown(
          base.operand() + "[" + written(positions) + "]", false, positions.length);
    }
    List<Value> items =
        Arrays.stream(positions).mapToObj(i -> element(base, new Value.Int(i))).toList();
    if (base instanceof Value.Items) {
      return new Value.Items(items);
    }
    StringBuilder digits = new StringBuilder();
    items.forEach(bit -> digits.append(bit.text()));
    return new Value.Bits(digits.reverse().toString());
  }

  private static String written(int[] positions) {
    boolean consecutive =
        IntStream.range(0, positions.length).allMatch(i -> positions[i] == positions[0] + i);
    return consecutive
        ? positions[0] + ":" + positions[positions.length - 1]
        : Arrays.toString(positions).replace('[', '{').replace(']', '}');
  }
}
