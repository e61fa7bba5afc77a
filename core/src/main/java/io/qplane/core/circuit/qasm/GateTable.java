package io.qplane.core.circuit.qasm;

import io.qplane.formats.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The gates that a circuit defines, in front of those of the library. */
final class GateTable {
  static final int ALL = Integer.MAX_VALUE;
  private static final Pattern NAME = Pattern.compile("Name\\[name=([^,]+)");
  private static final Pattern OFFSET = Pattern.compile("\\bat=\\d+");

  private final Map<String, Gate> defined = new HashMap<>();
  private final Budget budget;

  GateTable(Budget budget) {
    this.budget = budget;
  }

  /** Checks a definition, whose body may also name the constants in {@code globals}. */
  void define(Stmt.DefineGate definition, Scope globals) {
    budget.countName();
    String name = definition.name();
    int angles = definition.angles().size();
    int qubits = definition.qubits().size();
    Gate known =
        Library.named(name).stream()
            .filter(entry -> entry.angles() == angles && entry.qubits() == qubits)
            .findFirst()
            .orElse(null);
    Gate gate;
    if (!definition.opaque()) {
      long size = check(definition, globals);
      boolean weighsOne = known != null && qubits == 2;
      gate = new Gate.Defined(definition, defined.size(), size, weighsOne);
    } else if (Library.isTiming(name)) {
      return;
    } else {
      gate = known != null ? known : Library.opaque(name, angles, qubits);
    }
    Gate earlier = defined.putIfAbsent(name, gate);
    if (earlier != null && !shape(earlier).equals(shape(gate))) {
      throw Refusal.invalid(
          definition.at(), "gate " + Words.quote(name) + " is defined twice, differently.");
    }
  }

  /** Returns the gate that a call names among the first {@code visible}, or null for a delay. */
  @Nullable Gate find(Stmt.Call call, int visible) {
    Gate gate = defined.get(call.name());
    if (gate == null || (gate instanceof Gate.Defined own && own.serial() >= visible)) {
      gate = fromLibrary(call);
    }
    if (gate != null && gate.angles() != call.arguments().size()) {
      throw mismatch(call, gate.angles(), "parameter", call.arguments().size());
    }
    return gate;
  }

  static Refusal mismatch(Stmt.Call call, long expected, String what, int given) {
    return Refusal.invalid(
        call.at(),
        "gate %s takes %s %s%s, but is given %s."
            .formatted(Words.quote(call.name()), expected, what, expected == 1 ? "" : "s", given));
  }

  private @Nullable Gate fromLibrary(Stmt.Call call) {
    Gate found = null;
    for (Gate gate : Library.named(call.name())) {
      if (found == null || gate.angles() == call.arguments().size()) {
        found = gate;
      }
    }
    if (found == null && !Library.isTiming(call.name())) {
      Set<String> known = new TreeSet<>(Library.names());
      defined.keySet().stream().filter(name -> name.length() < 80).limit(1000).forEach(known::add);
      known.remove(call.name());
      throw Refusal.invalid(
          call.at(),
          "gate "
              + Words.quote(call.name())
              + " is not defined."
              + Words.suggest(call.name(), known));
    }
    return found;
  }

  /** Finds the mistakes in a body even if it is never called, and returns its least size. */
  private long check(Stmt.DefineGate definition, Scope globals) {
    Scope scope = new Scope(globals);
    Stream.concat(definition.angles().stream(), definition.qubits().stream())
        .forEach(name -> scope.bind(name, new Value.Int(0)));
    Set<String> qubits = new HashSet<>(definition.qubits());
    long size = 0;
    for (Stmt statement : definition.body()) {
      if (statement instanceof Stmt.Call call) {
        Gate callee = find(call, ALL);
        checkOperands(call, callee, qubits);
        call.arguments().forEach(argument -> checkNames(argument, scope));
        size =
            Math.min(
                size + (callee instanceof Gate.Defined inner ? inner.size() : 1),
                Integer.MAX_VALUE);
      } else {
        checkUnitary(statement);
      }
    }
    return Math.max(size, 1);
  }

  private static void checkOperands(Stmt.Call call, @Nullable Gate callee, Set<String> qubits) {
    if (callee != null && call.modifiers().isEmpty() && callee.qubits() != call.operands().size()) {
      throw mismatch(call, callee.qubits(), "qubit", call.operands().size());
    }
    for (Expr operand : call.operands()) {
      if (!(operand instanceof Expr.Name name && qubits.contains(name.name()))) {
        throw Refusal.invalid(call.at(), "a gate's body acts only on the gate's own qubits.");
      }
    }
  }

  private static void checkNames(Expr expression, Scope scope) {
    if (expression instanceof Expr.Name name) {
      scope.lookUp(name);
    } else if (expression instanceof Expr.Unary unary) {
      checkNames(unary.operand(), scope);
    } else if (expression instanceof Expr.Binary binary) {
      checkNames(binary.left(), scope);
      checkNames(binary.right(), scope);
    }
  }

  private static void checkUnitary(Stmt statement) {
    if (statement instanceof Stmt.For loop) {
      loop.body().forEach(GateTable::checkUnitary);
    } else if (statement instanceof Stmt.Block block) {
      block.body().forEach(GateTable::checkUnitary);
    } else if (!(statement instanceof Stmt.Call
        || statement instanceof Stmt.Idle
        || statement instanceof Stmt.Directive)) {
      throw Refusal.invalid(
          statement.at(), "a gate's body holds only gates, barriers and for loops.");
    }
  }

  /** Returns a text that is the same for definitions that differ only in layout and local names. */
  private String shape(Gate gate) {
    String signature = gate.angles() + " " + gate.qubits();
    if (!(gate instanceof Gate.Defined own)) {
      return signature;
    }
    List<String> locals = new ArrayList<>(own.definition().angles());
    locals.addAll(own.definition().qubits());
    Map<String, String> positions = new HashMap<>();
    locals.forEach(name -> positions.put(name, "#" + positions.size()));
    StringBuilder shape = new StringBuilder(signature);
    for (Stmt statement : own.definition().body()) {
      String renamed =
          NAME.matcher(statement.toString())
              .replaceAll(m -> positions.getOrDefault(m.group(1), m.group(1)));
      budget.spend(renamed.length() / 4);
      shape.append(OFFSET.matcher(renamed).replaceAll(""));
    }
    return shape.toString();
  }
}
