package io.qplane.core.circuit.simulator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The state of named qubits. A qubit takes a bit of the index only while it may be entangled. */
public final class StateVector {
  private final List<String> live = new ArrayList<>();
  private final Set<String> ones = new HashSet<>();
  private double[] re = {1};
  private double[] im = {0};

  /** Returns a random state of the qubits, which is the same for the same seed and position. */
  public static StateVector random(List<String> qubits, long seed) {
    StateVector state = new StateVector();
    qubits.forEach(state::maskOf);
    SplittableRandom random = new SplittableRandom(seed);
    Arrays.setAll(state.re, i -> random.nextGaussian());
    Arrays.setAll(state.im, i -> random.nextGaussian());
    double norm = Math.sqrt(IntStream.range(0, state.re.length).mapToDouble(state::weight).sum());
    Arrays.setAll(state.re, i -> state.re[i] / norm);
    Arrays.setAll(state.im, i -> state.im[i] / norm);
    return state;
  }

  /** Returns the fidelity with another state, if qubits at like positions are taken as the same. */
  public double fidelity(List<String> mine, StateVector other, List<String> theirs) {
    int[] here = offsets(mine);
    int[] there = other.offsets(theirs);
    double real = 0;
    double imaginary = 0;
    for (int i = 0; i < here.length; i++) {
      real += re[here[i]] * other.re[there[i]] + im[here[i]] * other.im[there[i]];
      imaginary += re[here[i]] * other.im[there[i]] - im[here[i]] * other.re[there[i]];
    }
    return real * real + imaginary * imaginary;
  }

  /** Applies the matrix where each control has its given value. */
  void apply(Matrix matrix, List<String> targets, Map<String, Boolean> controls) {
    int[] offsets = offsets(targets);
    if (offsets.length != matrix.size()) {
      throw new IllegalArgumentException("Wrong number of qubits: " + targets);
    }
    int fixed = offsets[offsets.length - 1];
    int wanted = 0;
    for (Map.Entry<String, Boolean> control : controls.entrySet()) {
      fixed |= maskOf(control.getKey());
      wanted |= control.getValue() ? maskOf(control.getKey()) : 0;
    }
    Complex[] entries = matrix.entries().toArray(Complex[]::new);
    double[] old = new double[2 * offsets.length];
    for (int base = 0; base < re.length; base++) {
      if ((base & fixed) == wanted) {
        multiply(entries, base, offsets, old);
      }
    }
  }

  double probabilityOfOne(String qubit) {
    int mask = maskOf(qubit);
    return IntStream.range(0, re.length)
        .filter(i -> (i & mask) != 0)
        .mapToDouble(this::weight)
        .sum();
  }

  /** Collapses the qubit to an outcome, and then leaves it at {@code after}. */
  void collapse(String qubit, boolean outcome, boolean after) {
    double norm = Math.sqrt(outcome ? probabilityOfOne(qubit) : 1 - probabilityOfOne(qubit));
    int mask = maskOf(qubit);
    IntUnaryOperator source = i -> (i & (mask - 1)) | ((i & -mask) << 1) | (outcome ? mask : 0);
    re =
        IntStream.range(0, re.length / 2)
            .mapToDouble(i -> re[source.applyAsInt(i)] / norm)
            .toArray();
    im =
        IntStream.range(0, im.length / 2)
            .mapToDouble(i -> im[source.applyAsInt(i)] / norm)
            .toArray();
    live.remove(qubit);
    if (after) {
      ones.add(qubit);
    }
  }

  private void multiply(Complex[] entries, int base, int[] offsets, double[] old) {
    int size = offsets.length;
    for (int k = 0; k < size; k++) {
      old[2 * k] = re[base + offsets[k]];
      old[2 * k + 1] = im[base + offsets[k]];
    }
    for (int row = 0; row < size; row++) {
      double real = 0;
      double imaginary = 0;
      for (int k = 0; k < size; k++) {
        Complex entry = entries[row * size + k];
        real += entry.re() * old[2 * k] - entry.im() * old[2 * k + 1];
        imaginary += entry.re() * old[2 * k + 1] + entry.im() * old[2 * k];
      }
      re[base + offsets[row]] = real;
      im[base + offsets[row]] = imaginary;
    }
  }

  private double weight(int index) {
    return re[index] * re[index] + im[index] * im[index];
  }

  private int[] offsets(List<String> qubits) {
    int[] offsets = {0};
    for (String qubit : qubits) {
      int mask = maskOf(qubit);
      offsets =
          Arrays.stream(offsets).flatMap(offset -> IntStream.of(offset, offset | mask)).toArray();
    }
    return offsets;
  }

  private int maskOf(String qubit) {
    if (!live.contains(qubit)) {
      int at = ones.remove(qubit) ? re.length : 0;
      re = doubled(re, at);
      im = doubled(im, at);
      live.add(qubit);
    }
    return 1 << live.indexOf(qubit);
  }

  private static double[] doubled(double[] values, int at) {
    double[] doubled = new double[2 * values.length];
    System.arraycopy(values, 0, doubled, at, values.length);
    return doubled;
  }
}
