package io.qplane.core.circuit.qasm;

import com.google.common.primitives.ImmutableIntArray;
import java.util.List;

/** What an expression comes to while the circuit is read. */
sealed interface Value {
  /** Returns the value as an OpenQASM 3 expression. */
  String text();

  /** Returns {@link #text} in a form that binds tighter than any operator. */
  default String operand() {
    return text().startsWith("-") ? "(" + text() + ")" : text();
  }

  record Int(long value) implements Value {
    @Override
    public String text() {
      return Long.toString(value);
    }
  }

  record Real(double value) implements Value {
    public Real {
      if (!Double.isFinite(value)) {
        throw Refusal.invalid("this does not come to a finite number.");
      }
    }

    @Override
    public String text() {
      return Double.toString(value);
    }
  }

  record Bool(boolean value) implements Value {
    @Override
    public String text() {
      return Boolean.toString(value);
    }
  }

  /** A string of bits, the lowest last. */
  record Bits(String digits) implements Value {
    @Override
    public String text() {
      return '"' + digits + '"';
    }
  }

  record Items(List<Value> items) implements Value {
    @Override
    public String text() {
      StringBuilder out = new StringBuilder();
      for (Value item : items) {
        out.append(out.isEmpty() ? "" : ", ").append(item.text());
        Unknown.checkLength(out);
      }
      return "{" + out + "}";
    }
  }

  /** Qubits by their numbers. A register is broadcast over; a single qubit is not. */
  record Qubits(ImmutableIntArray numbers, boolean register) implements Value {
    static Qubits single(int number) {
      return new Qubits(ImmutableIntArray.of(number), false);
    }

    @Override
    public String text() {
      throw Refusal.invalid("a qubit is not a classical value. Measure it first.");
    }
  }

  /**
   * A value that only a run can give.
   *
   * @param compound whether the text has an operator outside any brackets
   * @param size how many bits or elements it has, or -1 if that is not known
   */
  record Unknown(String text, boolean compound, int size) implements Value {
    public Unknown {
      checkLength(text);
    }

    static Unknown atom(String text) {
      return new Unknown(text, false, -1);
    }

    static Unknown compound(String text) {
      return new Unknown(text, true, -1);
    }

    static void checkLength(CharSequence text) {
      if (text.length() > Budget.MAX_FORMULA_CHARACTERS) {
        throw Refusal.limit(Budget.MAX_FORMULA_CHARACTERS, "characters in a run-time expression");
      }
    }

    @Override
    public String operand() {
      return compound ? "(" + text + ")" : text;
    }
  }
}
