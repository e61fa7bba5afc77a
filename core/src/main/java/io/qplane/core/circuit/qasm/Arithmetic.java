package io.qplane.core.circuit.qasm;

import com.google.common.math.LongMath;
import io.qplane.core.circuit.Angle;
import io.qplane.formats.Words;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/** Operators and built-in functions: folded on known values, written out on others. */
final class Arithmetic {
  private static final Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.ofEntries(
          Map.entry("sin", Math::sin),
          Map.entry("cos", Math::cos),
          Map.entry("tan", Math::tan),
          Map.entry("arcsin", Math::asin),
          Map.entry("arccos", Math::acos),
          Map.entry("arctan", Math::atan),
          Map.entry("exp", Math::exp),
          Map.entry("log", Math::log),
          Map.entry("sqrt", Math::sqrt),
          Map.entry("abs", Math::abs),
          Map.entry("floor", Math::floor),
          Map.entry("ceiling", Math::ceil));
  private static final Map<String, String> OLDER_NAMES =
      Map.of("ln", "log", "asin", "arcsin", "acos", "arccos", "atan", "arctan");
  private static final Set<String> LEFT_TO_THE_RUN =
      Set.of("rotl", "rotr", "real", "imag", "popcount");

  private Arithmetic() {}

  static Value unary(String operator, Value operand) {
    if (operator.equals("+")) {
      return operand;
    }
    if (operand instanceof Value.Unknown) {
      return Value.Unknown.compound(operator + operand.operand());
    }
    return switch (operator) {
      case "!" -> new Value.Bool(!truth(operand));
      case "~" -> complement(operand);
      default ->
          operand instanceof Value.Real real
              ? new Value.Real(-real.value())
              : new Value.Int(-integer(operand));
    };
  }

  /** Within an angle, {@code 1/2} is a half; elsewhere the division of integers truncates. */
  static Value binary(String operator, Value left, Value right, boolean inAngle) {
    boolean realDivision = inAngle && operator.equals("/");
    if (left instanceof Value.Unknown || right instanceof Value.Unknown) {
      Value divisor =
          realDivision && right instanceof Value.Int ? new Value.Real(real(right)) : right;
      return Value.Unknown.compound(left.operand() + " " + operator + " " + divisor.operand());
    }
    if (realDivision || left instanceof Value.Real || right instanceof Value.Real) {
      return onReals(operator, left, right);
    }
    try {
      return onIntegers(operator, integer(left), integer(right));
    } catch (ArithmeticException overflow) {
      return onReals(operator, left, right);
    }
  }

  static boolean isFunction(String name) {
    return FUNCTIONS.containsKey(name)
        || OLDER_NAMES.containsKey(name)
        || LEFT_TO_THE_RUN.contains(name)
        || Set.of("pow", "mod", "sizeof").contains(name);
  }

  static Value apply(String function, List<Value> arguments) {
    String name = OLDER_NAMES.getOrDefault(function, function);
    DoubleUnaryOperator real = FUNCTIONS.get(name);
    if (real != null && arguments.size() == 1) {
      return arguments.get(0) instanceof Value.Unknown
          ? written(name, arguments)
          : new Value.Real(real.applyAsDouble(real(arguments.get(0))));
    }
    if ((name.equals("pow") || name.equals("mod")) && arguments.size() == 2) {
      return binary(name.equals("pow") ? "**" : "%", arguments.get(0), arguments.get(1), false);
    }
    if (name.equals("sizeof") && arguments.size() == 1) {
      return new Value.Int(Selection.sizeOf(arguments.get(0)));
    }
    if (name.equals("popcount")
        && arguments.size() == 1
        && !(arguments.get(0) instanceof Value.Unknown)) {
      return new Value.Int(Long.bitCount(integer(arguments.get(0))));
    }
    if (LEFT_TO_THE_RUN.contains(name)) {
      return written(name, arguments);
    }
    throw Refusal.invalid(name + " does not take " + arguments.size() + " arguments.");
  }

  /** Returns a call as text, for the run to evaluate. */
  static Value written(String function, List<Value> arguments) {
    String listed = new Value.Items(arguments).text();
    return Value.Unknown.atom(function + "(" + listed.substring(1, listed.length() - 1) + ")");
  }

  static boolean truth(Value value) {
    return value instanceof Value.Bits bits ? bits.digits().contains("1") : real(value) != 0;
  }

  static double real(Value value) {
    return value instanceof Value.Real real ? real.value() : (double) integer(value);
  }

  static long integer(Value value) {
    if (value instanceof Value.Int number) {
      return number.value();
    }
    if (value instanceof Value.Bool bool) {
      return bool.value() ? 1 : 0;
    }
    if (value instanceof Value.Bits bits && bits.digits().length() < Long.SIZE) {
      return Long.parseLong(bits.digits(), 2);
    }
    if (value instanceof Value.Real real && real.value() == Math.rint(real.value())) {
      return (long) real.value();
    }
    throw Refusal.invalid("expected an integer, but found " + Words.quote(value.text()) + ".");
  }

  /** Returns an integer that the circuit's size depends on, which is called {@code what}. */
  static long constant(Value value, String what) {
    if (value instanceof Value.Unknown) {
      throw value.text().chars().allMatch(Character::isDigit)
          ? Refusal.limit(Long.MAX_VALUE, "for " + what)
          : Refusal.runtime(what + ", " + Words.quote(value.text()) + ",");
    }
    return integer(value);
  }

  static Angle angle(Value value) {
    return value instanceof Value.Unknown ? Angle.ofFormula(value.text()) : Angle.of(real(value));
  }

  static Value valueOf(Angle angle) {
    return angle.isKnown()
        ? new Value.Real(angle.radians())
        : Value.Unknown.compound(angle.formula());
  }

  private static Value complement(Value operand) {
    if (operand instanceof Value.Bits bits) {
      return new Value.Bits(bits.digits().replace('0', '_').replace('1', '0').replace('_', '1'));
    }
    return operand instanceof Value.Bool bool
        ? new Value.Bool(!bool.value())
        : new Value.Int(~integer(operand));
  }

  private static Value onReals(String operator, Value left, Value right) {
    double a = real(left);
    double b = real(right);
    return switch (operator) {
      case "+" -> new Value.Real(a + b);
      case "-" -> new Value.Real(a - b);
      case "*" -> new Value.Real(a * b);
      case "/" -> new Value.Real(a / divisor(b));
      case "%" -> new Value.Real(a % divisor(b));
      case "**" -> new Value.Real(Math.pow(a, b));
      case "&&", "||" -> onIntegers(operator, a == 0 ? 0 : 1, b == 0 ? 0 : 1);
      case "<<", ">>", "&", "|", "^" -> onIntegers(operator, integer(left), integer(right));
      default -> compare(operator, a < b ? -1 : a > b ? 1 : 0);
    };
  }

  private static double divisor(double value) {
    if (value == 0) {
      throw Refusal.invalid("this divides by zero.");
    }
    return value;
  }

  private static Value onIntegers(String operator, long a, long b) {
    return switch (operator) {
      case "+" -> new Value.Int(Math.addExact(a, b));
      case "-" -> new Value.Int(Math.subtractExact(a, b));
      case "*" -> new Value.Int(Math.multiplyExact(a, b));
      case "/" -> new Value.Int(a / b);
      case "%" -> new Value.Int(Math.floorMod(a, b));
      case "**" ->
          b < 0
              ? new Value.Real(Math.pow((double) a, (double) b))
              : new Value.Int(LongMath.checkedPow(a, Math.toIntExact(b)));
      case "<<" -> new Value.Int(b < Long.SIZE ? a << b : 0);
      case ">>" -> new Value.Int(a >> Math.min(b, Long.SIZE - 1));
      case "&" -> new Value.Int(a & b);
      case "|" -> new Value.Int(a | b);
      case "^" -> new Value.Int(a ^ b);
      case "&&" -> new Value.Bool(a != 0 && b != 0);
      case "||" -> new Value.Bool(a != 0 || b != 0);
      default -> compare(operator, Long.compare(a, b));
    };
  }

  private static Value compare(String operator, int order) {
    return new Value.Bool(
        switch (operator) {
          case "==" -> order == 0;
          case "!=" -> order != 0;
          case "<" -> order < 0;
          case "<=" -> order <= 0;
          case ">" -> order > 0;
          case ">=" -> order >= 0;
          default -> throw Refusal.invalid("'" + operator + "' joins registers of qubits.");
        });
  }
}
