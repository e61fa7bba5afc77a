package io.qplane.core.circuit;

import io.qplane.formats.InputException;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How many two-qubit gates each pair of a circuit's qubits shares. Immutable. */
public final class InteractionGraph {
  private static final long MAX_GATES = 100_000_000_000_000L;

  /** The two-qubit gates between the qubits with indices {@code a} and {@code b}. */
  public record Edge(int a, int b, long gates) {}

  private final int[] numbers;
  private final long[] pairs;
  private final long[] weights;
  private final long twoQubitGates;

  private InteractionGraph(int[] numbers, EdgeCounter counter) {
    this.numbers = numbers;
    pairs = counter.pairs();
    weights = new long[pairs.length];
    Arrays.setAll(weights, i -> counter.weightOf(pairs[i]));
    twoQubitGates = Arrays.stream(weights).sum();
  }

  public static InteractionGraph of(Circuit circuit) {
    EdgeCounter counter = new EdgeCounter();
    circuit.forEach(
        operation -> {
          int arity = operation.arity();
          for (int high = 1; high < arity && operation.isCounted(); high++) {
            for (int low = 0; low < high; low++) {
              counter.add(
                  operation.qubit(low), operation.qubit(high), Operation.pairWeight(arity, low));
            }
          }
        });
    return new InteractionGraph(circuit.qubitNumbers(), counter);
  }

  /**
   * Returns the graph that a user describes. A pair may come in either order and more than once;
   * its gates add up. All {@code width} qubits count, with or without edges.
   *
   * @throws InputException for a width, qubit or number of gates that is out of range
   */
  public static InteractionGraph of(int width, List<Edge> edges) {
    if (width < 1 || width > Circuit.MAX_QUBITS) {
      throw new InputException(
          "the graph's width is %s. It must be from 1 to %s.".formatted(width, Circuit.MAX_QUBITS));
    }
    EdgeCounter counter = new EdgeCounter();
    long total = 0;
    for (Edge edge : edges) {
      require(
          Math.min(edge.a(), edge.b()) >= 0 && Math.max(edge.a(), edge.b()) < width,
          edge,
          "qubits are numbered from 0 to one less than the width");
      require(edge.a() != edge.b(), edge, "an edge joins two different qubits");
      require(edge.gates() > 0, edge, "gates must be at least 1");
      require(edge.gates() <= MAX_GATES - total, edge, "a graph may have at most 1e14 gates");
      total += edge.gates();
      counter.add(edge.a(), edge.b(), edge.gates());
    }
    return new InteractionGraph(IntStream.range(0, width).toArray(), counter);
  }

  public int width() {
    return numbers.length;
  }

  /** Returns the circuit's own number for a qubit; see {@link Circuit#qubitNumbers}. */
  public int qubitNumber(int index) {
    return numbers[index];
  }

  /** Returns one edge for each interacting pair, with {@code a < b}, in ascending order. */
  public List<Edge> edges() {
    return new AbstractList<>() {
      @Override
      public Edge get(int i) {
        return new Edge((int) (pairs[i] >>> 32), (int) pairs[i], weights[i]);
      }

      @Override
      public int size() {
        return pairs.length;
      }
    };
  }

  public long twoQubitGates() {
    return twoQubitGates;
  }

  public int pairs() {
    return pairs.length;
  }

  /** Returns the mean weighted degree, nu; 0 for a circuit without qubits. */
  public double connectivity() {
    return numbers.length == 0 ? 0 : 2.0 * twoQubitGates / numbers.length;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof InteractionGraph that
        && Arrays.equals(numbers, that.numbers)
        && Arrays.equals(pairs, that.pairs)
        && Arrays.equals(weights, that.weights);
  }

  @Override
  public int hashCode() {
    return Objects.hash(Arrays.hashCode(numbers), Arrays.hashCode(pairs), Arrays.hashCode(weights));
  }

  private static void require(boolean holds, Edge edge, String rule) {
    if (!holds) {
      throw new InputException("edge " + edge.a() + "-" + edge.b() + ": " + rule + ".");
    }
  }
}
