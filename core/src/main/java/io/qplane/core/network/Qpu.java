package io.qplane.core.network;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;

/**
 * A quantum processor.
 *
 * @param qubits its computing qubits, N_j; 0 for a node that only relays
 * @param t1Picos the relaxation time
 * @param t2Picos the dephasing time, which may exceed {@code t1Picos}
 * @param maxCircuits how many circuits may have a part on it at once, R_j, or {@link #UNLIMITED}
 * @param repeater whether it swaps entanglement for others
 * @param swapSuccess the chance that one swap succeeds
 * @param communicationQubits the ebit halves that one part may hold at once, or {@link #UNLIMITED}
 */
public record Qpu(
    String id,
    int qubits,
    long t1Picos,
    long t2Picos,
    int maxCircuits,
    boolean repeater,
    double swapSuccess,
    int communicationQubits) {
  public static final int UNLIMITED = Integer.MAX_VALUE;
  public static final int MAX_QUBITS = 100_000;
  public static final double DEFAULT_SWAP_SUCCESS = 0.8;

  public Qpu {
    Words.checkId("QPU id", id);
    require(qubits >= 0 && qubits <= MAX_QUBITS, id, "qubits must be from 0 to " + MAX_QUBITS);
    require(t1Picos > 0, id, "t1 must be above zero");
    require(t2Picos > 0, id, "t2 must be above zero");
    require(maxCircuits > 0, id, "max_circuits must be at least 1");
    require(swapSuccess > 0 && swapSuccess <= 1, id, "swap_success must be above 0 and at most 1");
    require(communicationQubits > 0, id, "communication_qubits must be at least 1");
  }

  /** Returns a repeater with the default swap success and no limit on communication qubits. */
  public static Qpu of(String id, int qubits, long t1Picos, long t2Picos, int maxCircuits) {
    return new Qpu(
        id, qubits, t1Picos, t2Picos, maxCircuits, true, DEFAULT_SWAP_SUCCESS, UNLIMITED);
  }

  private static void require(boolean holds, String id, String rule) {
    if (!holds) {
      throw new InputException("QPU " + id + ": " + rule + ".");
    }
  }
}
