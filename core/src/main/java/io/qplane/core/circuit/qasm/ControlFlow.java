package io.qplane.core.circuit.qasm;

import io.qplane.formats.Words;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Unrolls loops and resolves conditions. Both branches of a run-time condition are recorded, each
 * operation under a guard.
 */
final class ControlFlow {
  private static final int STEPS_FOR_A_PASS = 2;

  private final Budget budget;
  private final Recorder recorder;
  private final Evaluator evaluator;
  private final BiConsumer<Stmt, Scope> interpreter;

  /** The guards under which the innermost loop and subroutine began; null outside one. */
  private @Nullable String loopGuard;

  private @Nullable String subroutineGuard;

  /** The kind of jump that is on its way out through the blocks, or empty. */
  private String jump = "";

  private @Nullable Value returned;

  ControlFlow(
      Budget budget, Recorder recorder, Evaluator evaluator, BiConsumer<Stmt, Scope> interpreter) {
    this.budget = budget;
    this.recorder = recorder;
    this.evaluator = evaluator;
    this.interpreter = interpreter;
  }

  boolean hasEnded() {
    return jump.equals("end");
  }

  /** Runs the statement if it is one of control flow, and returns whether it was. */
  boolean run(Stmt statement, Scope scope) {
    if (statement instanceof Stmt.If branch) {
      branch(branch, scope);
    } else if (statement instanceof Stmt.For loop) {
      loop(loop, scope);
    } else if (statement instanceof Stmt.While loop) {
      loop(loop, scope);
    } else if (statement instanceof Stmt.Block block) {
      runBlock(block.body(), new Scope(scope));
    } else if (statement instanceof Stmt.Jump leaving) {
      jump(leaving, scope);
    } else {
      return false;
    }
    return true;
  }

  void runBlock(List<Stmt> body, Scope scope) {
    int outer = budget.place();
    budget.enter();
    for (int i = 0; i < body.size() && jump.isEmpty(); i++) {
      budget.reach(body.get(i).at());
      budget.spend(1);
      interpreter.accept(body.get(i), scope);
    }
    budget.leave();
    budget.reach(outer);
  }

  /** Returns the value of the subroutine, or 0 if it has none. */
  Value runSubroutine(List<Stmt> body, Scope scope) {
    String outerLoop = loopGuard;
    String outerSubroutine = subroutineGuard;
    loopGuard = null;
    subroutineGuard = recorder.guard();
    runBlock(body, scope);
    loopGuard = outerLoop;
    subroutineGuard = outerSubroutine;
    Value result = returned == null ? new Value.Int(0) : returned;
    returned = null;
    jump = hasEnded() ? jump : "";
    return result;
  }

  private void branch(Stmt.If branch, Scope scope) {
    Value condition = evaluator.value(branch.condition(), scope);
    if (!(condition instanceof Value.Unknown)) {
      runBlock(Arithmetic.truth(condition) ? branch.then() : branch.otherwise(), new Scope(scope));
      return;
    }
    if (!branch.body().stream().allMatch(Effects::leavesVariablesAlone)) {
      // The branches could change what the condition reads, so its value is kept.
      Variable kept = recorder.declare("", ClassicalType.scalar("bool", -1), "taken");
      recorder.assign(kept, Arithmetic.written("bool", List.of(condition)));
      condition = kept.stored();
    }
    runGuarded(branch.then(), scope, condition);
    runGuarded(branch.otherwise(), scope, Arithmetic.unary("!", condition));
  }

  private void runGuarded(List<Stmt> body, Scope scope, Value condition) {
    String outer = recorder.guard();
    String guard = outer.isEmpty() ? condition.text() : "(" + outer + ") && " + condition.operand();
    Value.Unknown.checkLength(guard);
    budget.spend(4 + guard.length() / 16);
    recorder.setGuard(guard);
    runBlock(body, new Scope(scope));
    recorder.setGuard(outer);
  }

  private void loop(Stmt.For loop, Scope scope) {
    if (loop.values() instanceof Expr.Range range) {
      Evaluator.Progression values = evaluator.range(range, scope, -1);
      if (!mayLeave(loop.body())) {
        long passes = Math.min(values.count(), Integer.MAX_VALUE);
        budget.expectSteps(passes * stepsOfAPass(loop.body()));
      }
      long i = 0;
      while (i < values.count() && pass(loop, scope, new Value.Int(values.get(i)))) {
        i++;
      }
    } else {
      Value values = evaluator.value(loop.values(), scope);
      int i = 0;
      while (i < Selection.sizeOf(values)
          && pass(loop, scope, Selection.element(values, new Value.Int(i)))) {
        i++;
      }
    }
  }

  /** Returns a lower bound, which takes in the inner loops whose bounds are written as numbers. */
  private static long stepsOfAPass(List<Stmt> body) {
    long steps = (long) STEPS_FOR_A_PASS + body.size();
    for (Stmt statement : body) {
      if (statement instanceof Stmt.For inner
          && inner.values() instanceof Expr.Range range
          && range.step() == null
          && range.start() instanceof Expr.Literal start
          && range.end() instanceof Expr.Literal end
          && start.value() instanceof Value.Int first
          && end.value() instanceof Value.Int last) {
        long passes = Math.max(0, Math.min(last.value() - first.value(), Integer.MAX_VALUE));
        steps = Math.min(steps + passes * stepsOfAPass(inner.body()), Integer.MAX_VALUE);
      }
    }
    return steps;
  }

  private boolean mayLeave(List<Stmt> body) {
    budget.spend(body.size());
    budget.enter();
    boolean found = false;
    for (Stmt statement : body) {
      found = found || statement instanceof Stmt.Jump || mayLeave(statement.body());
    }
    budget.leave();
    return found;
  }

  private void loop(Stmt.While loop, Scope scope) {
    if (loop.condition() instanceof Expr.Literal literal
        && literal.value().equals(new Value.Bool(true))
        && !mayLeave(loop.body())) {
      budget.expectSteps(Long.MAX_VALUE);
    }
    boolean conditionStays =
        Effects.callsNothing(loop.condition())
            && loop.body().stream().allMatch(Effects::leavesVariablesAlone);
    budget.spend(loop.body().size());
    for (int passes = 1; ; passes++) {
      Value condition = evaluator.value(loop.condition(), scope);
      if (condition instanceof Value.Unknown) {
        throw Refusal.runtime("how often this loop runs");
      }
      if (!Arithmetic.truth(condition) || !pass(loop.body(), new Scope(scope))) {
        return;
      }
      if (conditionStays) {
        throw Refusal.endless();
      }
      if (passes > Budget.MAX_WHILE_PASSES) {
        throw Refusal.limit(Budget.MAX_WHILE_PASSES, "passes through a while loop");
      }
    }
  }

  private boolean pass(Stmt.For loop, Scope outer, Value counter) {
    Scope scope = new Scope(outer);
    scope.bind(loop.counter(), counter);
    return pass(loop.body(), scope);
  }

  /** Runs a loop's body once, and returns whether the loop goes on. */
  private boolean pass(List<Stmt> body, Scope scope) {
    budget.spend(STEPS_FOR_A_PASS);
    String outer = loopGuard;
    loopGuard = recorder.guard();
    runBlock(body, scope);
    loopGuard = outer;
    boolean goesOn = jump.isEmpty() || jump.equals("continue");
    jump = goesOn || jump.equals("break") ? "" : jump;
    return goesOn;
  }

  private void jump(Stmt.Jump statement, Scope scope) {
    String kind = statement.kind();
    String target = kind.equals("end") ? "" : kind.equals("return") ? subroutineGuard : loopGuard;
    if (target == null) {
      throw Refusal.invalid(Words.quote(kind) + " has no loop or subroutine to leave.");
    }
    if (!target.equals(recorder.guard())) {
      throw Refusal.runtime("whether this " + Words.quote(kind) + " is reached");
    }
    returned = statement.value() == null ? null : evaluator.value(statement.value(), scope);
    jump = kind;
  }
}
