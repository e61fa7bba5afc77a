package example;

import io.qplane.client.QplaneClient;
import io.qplane.v1.Qpu;

/** Prints the free qubits of each QPU. Takes HOST:PORT. */
public final class FreeQubits {
  private FreeQubits() {}

  public static void main(String[] args) {
    try (QplaneClient client = QplaneClient.connect(args[0])) {
      for (Qpu qpu : client.getFarm().getQpusList()) {
        System.out.println(qpu.getId() + ": " + qpu.getFreeQubits() + " free");
      }
    }
  }
}
