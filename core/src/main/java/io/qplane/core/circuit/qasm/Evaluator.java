package io.qplane.core.circuit.qasm;

import com.google.common.primitives.ImmutableIntArray;
import io.qplane.core.circuit.Angle;
import io.qplane.core.circuit.Circuit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Evaluates expressions as far as the text alone allows. */
final class Evaluator {
  /** Calls the circuit's own subroutines and external functions. */
  interface Functions {
    Value call(String name, List<Expr> arguments, Scope scope);
  }

  /** The integers from {@code start}, in steps of {@code step}. */
  record Progression(long start, long step, long count) {
    long get(long i) {
      return start + i * step;
    }
  }

  private final Budget budget;
  private final Recorder recorder;
  private final Functions functions;
  private boolean hasDeclaredQubits;
  private boolean hasPhysicalQubits;

  Evaluator(Budget budget, Recorder recorder, Functions functions) {
    this.budget = budget;
    this.recorder = recorder;
    this.functions = functions;
  }

  Value value(Expr expression, Scope scope) {
    return evaluate(expression, scope, false);
  }

  /** Evaluates what is to become a value of {@code type}. */
  Value value(Expr expression, Scope scope, ClassicalType type) {
    return evaluate(expression, scope, type.isReal());
  }

  Angle angle(Expr expression, Scope scope) {
    return Arithmetic.angle(evaluate(expression, scope, true));
  }

  long constant(Expr expression, Scope scope, String what) {
    return Arithmetic.constant(value(expression, scope), what);
  }

  Value.Qubits qubits(Expr expression, Scope scope) {
    if (!(value(expression, scope) instanceof Value.Qubits qubits)) {
      throw Refusal.invalid("expected qubits, but found a classical value.");
    }
    return qubits;
  }

  /** Notes a use of declared qubits. Their numbers would clash with those of physical ones. */
  void useDeclaredQubits() {
    hasDeclaredQubits = true;
    checkUnmixed();
  }

  ClassicalType type(Stmt.Type type, Scope scope) {
    int size = type.size() == null ? -1 : size(type.size(), scope);
    return new ClassicalType(
        type.name(), size, type.dimensions().stream().map(d -> size(d, scope)).toList());
  }

  /** Evaluates a range over {@code size} elements, or with {@code size} -1 that of a loop. */
  Progression range(Expr.Range range, Scope scope, int size) {
    long step = range.step() == null ? 1 : constant(range.step(), scope, "the range's step");
    if (step == 0) {
      throw Refusal.invalid("a range's step cannot be 0.");
    }
    long start = bound(range.start(), scope, size, step > 0 ? 0 : size - 1);
    long end = bound(range.end(), scope, size, step > 0 ? size - 1 : 0);
    double count = Math.floor(((double) end - (double) start) / (double) step) + 1;
    return new Progression(start, step, (long) Math.max(0, count));
  }

  /** Returns the variable that an assignment or measurement writes to. */
  Variable variable(Expr target, Scope scope) {
    if (target instanceof Expr.Indexed indexed) {
      return variable(indexed.base(), scope);
    }
    if (target instanceof Expr.Name name && scope.lookUp(name) instanceof Variable variable) {
      return variable;
    }
    throw Refusal.invalid("only a classical variable can be written to.");
  }

  /** Returns the text of each bit that a measurement's target names. */
  List<String> bits(Expr target, Scope scope) {
    Variable variable = variable(target, scope);
    variable.forget();
    if (target instanceof Expr.Indexed indexed && isSlice(indexed.selector())) {
      Value base = value(indexed.base(), scope);
      return bits(base, positions(indexed.selector(), Selection.sizeOf(base), scope));
    }
    Value.Unknown whole = (Value.Unknown) value(target, scope);
    return whole.size() < 0
        ? List.of(whole.text())
        : bits(whole, IntStream.range(0, whole.size()).toArray());
  }

  private List<String> bits(Value base, int[] positions) {
    budget.spend((long) positions.length * (1 + base.text().length() / 8));
    return Arrays.stream(positions).mapToObj(i -> base.text() + "[" + i + "]").toList();
  }

  private Value evaluate(Expr expression, Scope scope, boolean inAngle) {
    budget.spend(1);
    if (expression instanceof Expr.Literal literal) {
      return literal.value();
    }
    if (expression instanceof Expr.Name name) {
      return scope.lookUp(name).value();
    }
    budget.enter();
    Value value = compound(expression, scope, inAngle);
    budget.leave();
    if (value instanceof Value.Unknown unknown) {
      budget.spend(2 + unknown.text().length() / 16);
    }
    return value;
  }

  private Value compound(Expr expression, Scope scope, boolean inAngle) {
    if (expression instanceof Expr.Indexed indexed) {
      Value base = value(indexed.base(), scope);
      return isSlice(indexed.selector())
          ? Selection.elements(base, positions(indexed.selector(), Selection.sizeOf(base), scope))
          : element(indexed, base, scope);
    }
    if (expression instanceof Expr.Binary binary) {
      return binary(binary, scope, inAngle);
    }
    if (expression instanceof Expr.Unary unary) {
      return Arithmetic.unary(unary.operator(), evaluate(unary.operand(), scope, inAngle));
    }
    if (expression instanceof Expr.Physical physical) {
      hasPhysicalQubits = true;
      checkUnmixed();
      return Value.Qubits.single(physical.number());
    }
    if (expression instanceof Expr.Application application) {
      return apply(application, scope, inAngle);
    }
    if (expression instanceof Expr.Cast cast) {
      ClassicalType type = type(cast.type(), scope);
      Value operand = value(cast.operand(), scope);
      return operand instanceof Value.Unknown
          ? Arithmetic.written(type.text(), List.of(operand))
          : type.convert(operand);
    }
    if (expression instanceof Expr.Listing listing) {
      return listing(listing, scope, inAngle);
    }
    if (expression instanceof Expr.Measurement measurement) {
      return measure(qubits(measurement.qubits(), scope));
    }
    throw Refusal.invalid("a range belongs in a loop or an index.");
  }

  private Value element(Expr.Indexed indexed, Value base, Scope scope) {
    Value index = value(indexed.selector(), scope);
    if (index instanceof Value.Unknown
        && !(base instanceof Value.Qubits || base instanceof Value.Unknown)) {
      if (indexed.base() instanceof Expr.Name name
          && scope.lookUp(name) instanceof Variable variable) {
        return Selection.element(variable.stored(), index);
      }
      recorder.circuit().obstruct("a constant is indexed by a run-time value");
    }
    return Selection.element(base, index);
  }

  /** Only lists that are written inside one another nest, so an array cannot double itself. */
  private Value listing(Expr.Listing listing, Scope scope, boolean inAngle) {
    List<Value> items = new ArrayList<>();
    for (Expr item : listing.items()) {
      Value value = evaluate(item, scope, inAngle);
      if (value instanceof Value.Items && !(item instanceof Expr.Listing)) {
        throw Refusal.invalid("write out the inner lists of an array.");
      }
      items.add(value);
    }
    return new Value.Items(items);
  }

  private Value binary(Expr.Binary binary, Scope scope, boolean inAngle) {
    String operator = binary.operator();
    Value left = evaluate(binary.left(), scope, inAngle);
    boolean logical = operator.equals("&&") || operator.equals("||");
    if (logical
        && !(left instanceof Value.Unknown)
        && Arithmetic.truth(left) == operator.equals("||")) {
      return new Value.Bool(operator.equals("||"));
    }
    Value right = evaluate(binary.right(), scope, inAngle);
    if (operator.equals("++")
        && left instanceof Value.Qubits a
        && right instanceof Value.Qubits b) {
      if (a.numbers().length() + b.numbers().length() > Circuit.MAX_QUBITS) {
        throw Refusal.limit(Circuit.MAX_QUBITS, "qubits");
      }
      budget.spend((long) a.numbers().length() + b.numbers().length());
      return new Value.Qubits(
          ImmutableIntArray.builder().addAll(a.numbers()).addAll(b.numbers()).build(), true);
    }
    return Arithmetic.binary(operator, left, right, inAngle);
  }

  private Value apply(Expr.Application application, Scope scope, boolean inAngle) {
    String name = application.function();
    if (!Arithmetic.isFunction(name)) {
      return functions.call(name, application.arguments(), scope);
    }
    budget.spend(4);
    return Arithmetic.apply(
        name, application.arguments().stream().map(a -> evaluate(a, scope, inAngle)).toList());
  }

  private Value measure(Value.Qubits qubits) {
    int count = qubits.numbers().length();
    ClassicalType type = ClassicalType.scalar("bit", qubits.register() ? count : -1);
    Value.Unknown result = recorder.declare("", type, "outcome").stored();
    for (int i = 0; i < count; i++) {
      String bit = qubits.register() ? result.text() + "[" + i + "]" : result.text();
      recorder.measure(qubits.numbers().get(i), bit);
    }
    return result;
  }

  private int[] positions(Expr selector, int size, Scope scope) {
    int[] positions;
    if (selector instanceof Expr.Range range) {
      Progression chosen = range(range, scope, size);
      positions = new int[(int) chosen.count()];
      Arrays.setAll(positions, i -> (int) chosen.get(i));
    } else {
      positions =
          ((Expr.Listing) selector)
              .items().stream()
                  .mapToInt(item -> Selection.position(constant(item, scope, "the index"), size))
                  .toArray();
    }
    if (positions.length == 0) {
      throw Refusal.invalid("this slice is empty.");
    }
    budget.spend(8L + positions.length);
    return positions;
  }

  private long bound(@Nullable Expr bound, Scope scope, int size, int unwritten) {
    if (bound == null && size < 0) {
      throw Refusal.invalid("a loop's range needs a start and an end.");
    }
    long value = bound == null ? unwritten : constant(bound, scope, "the range's bound");
    return size < 0 ? value : Selection.position(value, size);
  }

  private int size(Expr size, Scope scope) {
    long value = constant(size, scope, "the register's size");
    if (value < 0) {
      throw Refusal.invalid("a size cannot be negative, but this is " + value + ".");
    }
    if (value > Circuit.MAX_QUBITS) {
      throw Refusal.limit(Circuit.MAX_QUBITS, "qubits or bits in a register");
    }
    return (int) value;
  }

  private void checkUnmixed() {
    if (hasDeclaredQubits && hasPhysicalQubits) {
      throw Refusal.invalid("a circuit has either declared qubits or physical ones such as $0.");
    }
  }

  private static boolean isSlice(Expr selector) {
    return selector instanceof Expr.Range || selector instanceof Expr.Listing;
  }
}
