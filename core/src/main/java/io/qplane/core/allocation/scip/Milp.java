package io.qplane.core.allocation.scip;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A mixed-integer linear program to minimise, as plain data. SCIP reads coefficients below 1e-9 as
 * zero, so callers scale their costs. Not thread-safe: do not change it once it is submitted.
 */
public final class Milp {
  /** A variable from zero to {@code upper}, which may be infinite. */
  record Variable(double upper, double cost, boolean integer) {}

  private final List<Variable> variables = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();
  private final List<String> settings = new ArrayList<>();
  private Optional<double[]> start = Optional.empty();

  /** Adds an integer variable from zero to {@code upper}, and returns its index. */
  public int addInteger(double upper, double cost) {
    variables.add(new Variable(upper, cost, true));
    return variables.size() - 1;
  }

  /** Adds a continuous variable from zero to {@code upper}, and returns its index. */
  public int addContinuous(double upper, double cost) {
    variables.add(new Variable(upper, cost, false));
    return variables.size() - 1;
  }

  /** Adds a constraint with no terms yet. Either side may be infinite. */
  public Row addRow(double lower, double upper) {
    Row row = new Row(lower, upper);
    rows.add(row);
    return row;
  }

  /** Offers a known solution, with a value for each variable. */
  public void startFrom(double[] values) {
    start = Optional.of(values);
  }

  /** Sets a SCIP parameter, given as a line of a settings file: {@code limits/nodes = 100}. */
  public void set(String setting) {
    settings.add(setting);
  }

  public int variableCount() {
    return variables.size();
  }

  /** Returns whether a row's lower side is above its upper one, which SCIP treats as an error. */
  boolean contradictory() {
    return rows.stream().anyMatch(row -> row.lower > row.upper);
  }

  List<Variable> variables() {
    return variables;
  }

  List<Row> rows() {
    return rows;
  }

  Optional<double[]> start() {
    return start;
  }

  /** Returns the lines of a settings file: those that every solve needs, then this model's. */
  List<String> settings() {
    List<String> all =
        new ArrayList<>(
            List.of(
                "misc/catchctrlc = FALSE",
                "limits/gap = 0",
                "limits/memory = 2048",
                "numerics/feastol = 1e-7",
                // With this on, SCIP 9.2 and 10.0 can cut off the best solution and claim a proof.
                "constraints/linear/dualpresolving = FALSE",
                "timing/clocktype = 2"));
    all.addAll(settings);
    return all;
  }

  /** The constraint {@code lower <= sum of terms <= upper}. */
  public static final class Row {
    final double lower;
    final double upper;
    int[] variables = new int[4];
    double[] coefficients = new double[4];
    int size;

    private Row(double lower, double upper) {
      this.lower = lower;
      this.upper = upper;
    }

    /** Adds a term for a variable that is not in this row yet. */
    @CanIgnoreReturnValue
    public Row add(int variable, double coefficient) {
      if (size == variables.length) {
        variables = Arrays.copyOf(variables, 2 * size);
        coefficients = Arrays.copyOf(coefficients, 2 * size);
      }
      variables[size] = variable;
      coefficients[size++] = coefficient;
      return this;
    }
  }
}
