package io.qplane.core.circuit.qasm;

import io.qplane.formats.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A circuit's subroutines, which are expanded where they are called, and external functions. */
final class Subroutines {
  /** Runs a subroutine's body and gives what it returns. */
  interface Bodies {
    Value run(List<Stmt> body, Scope scope);
  }

  private static final int STEPS_FOR_A_CALL = 16;

  private final Map<String, Stmt.DefineSubroutine> defined = new HashMap<>();
  private final Map<String, String> externs = new HashMap<>();
  private final Map<String, ClassicalType> externResults = new HashMap<>();
  private final Budget budget;
  private final Recorder recorder;
  private final Evaluator evaluator;
  private final Scope globals;
  private final Bodies bodies;
  private boolean undeclaredAllowed;

  Subroutines(Budget budget, Recorder recorder, Evaluator evaluator, Scope globals, Bodies bodies) {
    this.budget = budget;
    this.recorder = recorder;
    this.evaluator = evaluator;
    this.globals = globals;
    this.bodies = bodies;
  }

  /** Quantinuum's dialect calls WebAssembly functions without declaring them. */
  void allowUndeclared() {
    undeclaredAllowed = true;
  }

  /** Whether a call without qubit operands is one of a subroutine or function. */
  boolean covers(String name) {
    return isDeclared(name) || (undeclaredAllowed && Library.named(name).isEmpty());
  }

  void define(Stmt.DefineSubroutine definition) {
    checkNew(definition.name());
    defined.put(definition.name(), definition);
  }

  void declare(Stmt.Extern extern) {
    checkNew(extern.name());
    String name = recorder.freshName(extern.name());
    externs.put(extern.name(), name);
    String arguments =
        extern.arguments().stream()
            .map(type -> evaluator.type(type, globals).text())
            .collect(Collectors.joining(", "));
    String result = "";
    if (extern.result() != null) {
      ClassicalType type = evaluator.type(extern.result(), globals);
      externResults.put(extern.name(), type);
      result = " -> " + type.text();
    }
    recorder.circuit().declare(name, "extern " + name + "(" + arguments + ")" + result);
  }

  /** Calls for the effect alone. */
  void run(String name, List<Expr> arguments, Scope scope) {
    Value result = call(name, arguments, scope);
    if (!defined.containsKey(name)) {
      recorder.statement(result.text());
    }
  }

  /** Calls for the value. An external function runs once, however often that value is used. */
  Value evaluate(String name, List<Expr> arguments, Scope scope) {
    Value result = call(name, arguments, scope);
    ClassicalType type = externResults.get(name);
    if (type == null) {
      return result;
    }
    Variable kept = recorder.declare("", type, "result");
    recorder.assign(kept, result);
    return kept.stored();
  }

  private Value call(String name, List<Expr> arguments, Scope scope) {
    budget.spend(STEPS_FOR_A_CALL);
    Stmt.DefineSubroutine subroutine = defined.get(name);
    if (subroutine != null) {
      return bodies.run(subroutine.body(), bind(subroutine, arguments, scope));
    }
    if (!externs.containsKey(name)) {
      if (!undeclaredAllowed) {
        throw Refusal.invalid("function " + Words.quote(name) + " is not defined.");
      }
      recorder.circuit().obstruct("it calls the undeclared function " + Words.quote(name));
    }
    List<Value> values =
        arguments.stream().map(argument -> evaluator.value(argument, scope)).toList();
    return Arithmetic.written(externs.getOrDefault(name, name), values);
  }

  private Scope bind(Stmt.DefineSubroutine subroutine, List<Expr> arguments, Scope caller) {
    List<Stmt.Parameter> parameters = subroutine.parameters();
    if (parameters.size() != arguments.size()) {
      throw Refusal.invalid(
          "subroutine %s takes %s arguments, but is given %s."
              .formatted(Words.quote(subroutine.name()), parameters.size(), arguments.size()));
    }
    Scope scope = new Scope(globals);
    for (int i = 0; i < parameters.size(); i++) {
      Stmt.Parameter parameter = parameters.get(i);
      scope.bind(parameter.name(), binding(subroutine, parameter, arguments.get(i), caller, scope));
    }
    return scope;
  }

  private Scope.Binding binding(
      Stmt.DefineSubroutine subroutine,
      Stmt.Parameter parameter,
      Expr argument,
      Scope caller,
      Scope callee) {
    ClassicalType type = evaluator.type(parameter.type(), callee);
    if (type.name().equals("qubit")) {
      Value.Qubits qubits = evaluator.qubits(argument, caller);
      int expected = type.size() < 0 ? 1 : type.size();
      if (qubits.numbers().length() != expected) {
        throw Refusal.invalid(
            "%s takes %s qubits, but is given %s."
                .formatted(Words.quote(parameter.name()), expected, qubits.numbers().length()));
      }
      return new Scope.Fixed(new Value.Qubits(qubits.numbers(), type.size() >= 0));
    }
    if (!type.dimensions().isEmpty() && argument instanceof Expr.Name array) {
      return caller.lookUp(array);
    }
    Value value = evaluator.value(argument, caller, type);
    if (!(value instanceof Value.Unknown) && !writes(subroutine.body(), parameter.name())) {
      return new Scope.Fixed(type.convert(value));
    }
    Variable variable = recorder.declare("", type, parameter.name());
    recorder.assign(variable, value);
    return variable;
  }

  private boolean writes(List<Stmt> body, String name) {
    budget.spend(body.size());
    for (Stmt statement : body) {
      Expr target =
          statement instanceof Stmt.Assign assign
              ? assign.target()
              : statement instanceof Stmt.Measure measure ? measure.bits() : null;
      while (target instanceof Expr.Indexed indexed) {
        target = indexed.base();
      }
      budget.enter();
      boolean found =
          (target instanceof Expr.Name n && n.name().equals(name))
              || writes(statement.body(), name);
      budget.leave();
      if (found) {
        return true;
      }
    }
    return false;
  }

  private boolean isDeclared(String name) {
    return defined.containsKey(name) || externs.containsKey(name);
  }

  private void checkNew(String name) {
    budget.countName();
    if (isDeclared(name)) {
      throw Refusal.invalid(Words.quote(name) + " is declared twice.");
    }
  }
}
