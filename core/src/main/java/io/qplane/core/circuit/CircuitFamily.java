package io.qplane.core.circuit;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Generators for the four kinds of circuit in the paper's evaluation. */
public enum CircuitFamily {
  /** A GHZ state: a path. */
  GHZ,
  /** Deutsch-Jozsa with a balanced oracle: a star. */
  DJ,
  /** The quantum Fourier transform, without the swaps that reverse its output: complete. */
  QFT,
  /** A variational ansatz with two entangling layers: a path of weight 2. */
  VQE;

  /** Returns the family's circuit on {@code width} qubits in OpenQASM 2. */
  public String qasm(int width) {
    return qasm(width, new SplittableRandom(width));
  }

  /** As {@link #qasm(int)}, with the angles of {@link #VQE} drawn from {@code random}. */
  public String qasm(int width, RandomGenerator random) {
    if (width < 1) {
      throw new IllegalArgumentException("A circuit needs a qubit, but the width is " + width);
    }
    StringBuilder out = new StringBuilder("OPENQASM 2.0;\ninclude \"qelib1.inc\";\n");
    out.append("qreg q[").append(width).append("];\ncreg c[").append(width).append("];\n");
    switch (this) {
      case GHZ -> ghz(out, width);
      case DJ -> deutschJozsa(out, width);
      case QFT -> fourier(out, width);
      case VQE -> ansatz(out, width, random);
    }
    for (int q = 0; q < width; q++) {
      out.append("measure q[").append(q).append("] -> c[").append(q).append("];\n");
    }
    return out.toString();
  }

  private static void ghz(StringBuilder out, int width) {
    gate(out, "h", 0);
    for (int q = 1; q < width; q++) {
      gate(out, "cx", q - 1, q);
    }
  }

  private static void deutschJozsa(StringBuilder out, int width) {
    int answer = width - 1;
    gate(out, "x", answer);
    gate(out, "h", answer);
    for (int q = 0; q < answer; q++) {
      gate(out, "h", q);
      gate(out, "cx", q, answer);
      gate(out, "h", q);
    }
  }

  private static void fourier(StringBuilder out, int width) {
    for (int target = width - 1; target >= 0; target--) {
      for (int control = width - 1; control > target; control--) {
        gate(out, "cp(" + Angle.of(Math.scalb(Math.PI, target - control)) + ")", control, target);
      }
      gate(out, "h", target);
    }
  }

  private static void ansatz(StringBuilder out, int width, RandomGenerator random) {
    for (int layer = 0; layer < 3; layer++) {
      for (int q = width - 1; q > 0 && layer > 0; q--) {
        gate(out, "cx", q - 1, q);
      }
      for (int q = 0; q < width; q++) {
        gate(out, "ry(" + random.nextDouble(-Math.PI, Math.PI) + ")", q);
      }
    }
  }

  private static void gate(StringBuilder out, String name, int... qubits) {
    out.append(name);
    for (int i = 0; i < qubits.length; i++) {
      out.append(i == 0 ? " q[" : ",q[").append(qubits[i]).append(']');
    }
    out.append(";\n");
  }
}
