package io.qplane.core.circuit.qasm;

import com.google.common.primitives.ImmutableIntArray;
import io.qplane.core.circuit.Circuit;
import io.qplane.core.circuit.Operation;
import io.qplane.formats.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Runs statements as far as the text alone allows, and records the operations that they apply. */
final class Interpreter {
  private final Budget budget;
  private final Recorder recorder;
  private final Evaluator evaluator;
  private final Scope globals = new Scope(Scope.builtIn());
  private final ControlFlow flow;
  private final GateCalls gates;
  private final Subroutines subroutines;

  /** The scopes of the top-level blocks that are open, innermost first. */
  private final Deque<Scope> open = new ArrayDeque<>(List.of(globals));

  private int declaredQubits;

  Interpreter(Budget budget) {
    this.budget = budget;
    recorder = new Recorder(budget);
    evaluator = new Evaluator(budget, recorder, this::evaluateCall);
    flow = new ControlFlow(budget, recorder, evaluator, this::run);
    gates = new GateCalls(budget, recorder, evaluator, globals, flow::runBlock);
    subroutines = new Subroutines(budget, recorder, evaluator, globals, flow::runSubroutine);
  }

  void runTopLevel(Stmt statement) {
    if (statement instanceof Stmt.Open) {
      open.push(new Scope(open.getFirst()));
    } else if (statement instanceof Stmt.Close) {
      open.pop();
    } else if (flow.hasEnded()) {
      recorder.circuit().note("The statements after \"end\" never run and are not counted.");
    } else {
      budget.reach(statement.at());
      run(statement, open.getFirst());
    }
  }

  Circuit circuit() {
    return recorder.circuit().build();
  }

  private void run(Stmt statement, Scope scope) {
    if (statement instanceof Stmt.Call call) {
      if (call.operands().isEmpty()
          && call.modifiers().isEmpty()
          && subroutines.covers(call.name())) {
        checkOutsideGate();
        subroutines.run(call.name(), call.arguments(), scope);
      } else {
        gates.call(call, scope);
      }
    } else if (statement instanceof Stmt.Measure measure) {
      measure(measure, scope);
    } else if (statement instanceof Stmt.Reset reset) {
      reset
          .operands()
          .forEach(operand -> evaluator.qubits(operand, scope).numbers().forEach(this::reset));
    } else if (statement instanceof Stmt.Idle idle) {
      idle.operands().forEach(operand -> evaluator.value(operand, scope));
    } else if (statement instanceof Stmt.Assign assign) {
      assign(assign, scope);
    } else if (statement instanceof Stmt.Declare declare) {
      declare(declare, scope);
    } else if (statement instanceof Stmt.Alias alias) {
      scope.bind(alias.name(), new Aliases(evaluator, recorder, scope).resolve(alias));
    } else if (statement instanceof Stmt.Directive directive) {
      directive(directive, scope);
    } else if (!flow.run(statement, scope)) {
      define(statement, scope);
    }
  }

  private Value evaluateCall(String name, List<Expr> arguments, Scope scope) {
    checkOutsideGate();
    return subroutines.evaluate(name, arguments, scope);
  }

  private void checkOutsideGate() {
    if (gates.isInsideGate()) {
      throw Refusal.invalid("a gate's body calls only gates and built-in functions.");
    }
  }

  private void define(Stmt statement, Scope scope) {
    if (statement instanceof Stmt.Case) {
      throw Refusal.invalid("a case belongs in a switch.");
    }
    checkGlobal(scope);
    if (statement instanceof Stmt.DefineGate gate) {
      gates.define(gate);
    } else if (statement instanceof Stmt.DefineSubroutine subroutine) {
      subroutines.define(subroutine);
    } else if (statement instanceof Stmt.Extern extern) {
      subroutines.declare(extern);
    } else if (statement instanceof Stmt.Include include) {
      include(include.file());
    } else {
      recorder.circuit().note("Pulses in cal and defcal blocks are not read and add no gates.");
      recorder.circuit().obstruct("it has pulse-level cal or defcal blocks");
    }
  }

  private void checkGlobal(Scope scope) {
    if (!scope.equals(globals)) {
      throw Refusal.invalid("this belongs at the top level, outside any block.");
    }
  }

  private void include(String file) {
    if (!Library.isInclude(file)) {
      throw Refusal.invalid(
          Words.quote(file)
              + " is not a built-in include, and files are never opened. Put its definitions in the circuit.");
    }
    if (file.contains("hqslib1")) {
      subroutines.allowUndeclared();
    }
  }

  private void directive(Stmt.Directive directive, Scope scope) {
    budget.spend(100 + directive.text().length() * 2L);
    List<Expr> operands = Pragmas.unitaryOperands(directive);
    if (operands.isEmpty()) {
      Pragmas.passOver(directive, recorder.circuit());
      return;
    }
    int[] qubits =
        operands.stream()
            .flatMapToInt(o -> evaluator.qubits(o, scope).numbers().stream())
            .limit(3)
            .toArray();
    if (qubits.length == 2 && qubits[0] == qubits[1]) {
      throw Refusal.invalid("this gate is given the same qubit twice.");
    }
    budget.countGate();
    Library.opaque("braket unitary", 0, qubits.length)
        .body()
        .on(List.of(), qubits)
        .forEach(recorder::add);
  }

  private void reset(int qubit) {
    budget.countGate();
    recorder.add(Operation.of(Operation.Kind.RESET, qubit));
  }

  private void measure(Stmt.Measure measure, Scope scope) {
    ImmutableIntArray qubits = evaluator.qubits(measure.qubits(), scope).numbers();
    List<String> bits =
        measure.bits() == null
            ? Collections.nCopies(qubits.length(), "")
            : evaluator.bits(measure.bits(), scope);
    if (bits.size() != qubits.length()) {
      throw Refusal.invalid(
          "this measures " + qubits.length() + " qubits into " + bits.size() + " bits.");
    }
    for (int i = 0; i < bits.size(); i++) {
      recorder.measure(qubits.get(i), bits.get(i));
    }
  }

  private void assign(Stmt.Assign assign, Scope scope) {
    Variable variable = evaluator.variable(assign.target(), scope);
    Value value = evaluator.value(assign.value(), scope, variable.type());
    if (assign.target() instanceof Expr.Name) {
      recorder.assign(variable, value);
      return;
    }
    Value before = variable.value();
    variable.forget();
    recorder.statement(evaluator.value(assign.target(), scope).text() + " = " + value.text());
    if (before instanceof Value.Items array
        && !(value instanceof Value.Unknown)
        && assign.target() instanceof Expr.Indexed element
        && element.base() instanceof Expr.Name
        && !(element.selector() instanceof Expr.Range)
        && evaluator.value(element.selector(), scope) instanceof Value.Int index) {
      budget.spend(array.items().size());
      List<Value> items = new ArrayList<>(array.items());
      if (!(value instanceof Value.Items)) {
        items.set(Selection.position(index.value(), items.size()), variable.type().convert(value));
        variable.assign(new Value.Items(items), recorder.guard());
      }
    }
  }

  private void declare(Stmt.Declare declare, Scope scope) {
    ClassicalType type = evaluator.type(declare.type(), scope);
    if (type.name().equals("qubit")) {
      checkGlobal(scope);
      scope.bind(declare.name(), newQubits(type.size()));
      return;
    }
    Value value = declare.value() == null ? null : evaluator.value(declare.value(), scope, type);
    boolean constant = declare.qualifier().equals("const");
    if (constant && value == null) {
      throw Refusal.invalid("the constant " + Words.quote(declare.name()) + " needs a value.");
    }
    if (constant && value != null && !(value instanceof Value.Unknown)) {
      scope.bind(declare.name(), type.convert(value));
      return;
    }
    Variable variable = recorder.declare(constant ? "" : declare.qualifier(), type, declare.name());
    scope.bind(declare.name(), variable);
    if (value != null) {
      recorder.assign(variable, value);
    }
  }

  private Value newQubits(int size) {
    budget.countName();
    evaluator.useDeclaredQubits();
    int first = declaredQubits;
    declaredQubits += size < 0 ? 1 : size;
    if (declaredQubits > Circuit.MAX_QUBITS) {
      throw Refusal.limit(Circuit.MAX_QUBITS, "qubits");
    }
    return new Value.Qubits(
        ImmutableIntArray.copyOf(IntStream.range(first, declaredQubits)), size >= 0);
  }
}
