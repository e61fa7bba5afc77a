package io.qplane.client.cli;

import io.qplane.formats.Durations;
import io.qplane.v1.Part;
import io.qplane.v1.Placement;
import io.qplane.v1.Route;
import java.util.List;
import java.util.StringJoiner;

/** Prints the slots and routes of one placement for people. */
final class PlacementPrinter {
  private PlacementPrinter() {}

  static void print(Placement placement, Output output) {
    Table parts = new Table("QPU", "QUBITS", "SLOTS", "CIRCUIT QUBITS");
    for (Part part : placement.getPartsList()) {
      parts.row(
          part.getQpuId(),
          part.getQubits(),
          ranges(part.getSlotsList()),
          ranges(part.getCircuitQubitsList()));
    }
    output.line("");
    output.print(parts);
    Table routes = new Table("QUANTUM PATH", "ENTANGLEMENT", "CLASSICAL", "REMOTE GATES", "EBITS");
    for (Route route : placement.getRoutesList()) {
      routes.row(
          String.join(" ", route.getQuantumPathList()),
          Durations.formatPicos(route.getEntanglementPs()),
          Durations.formatPicos(route.getClassicalPs()),
          route.hasRemoteGates() ? (Object) route.getRemoteGates() : "-",
          route.hasEbits() ? (Object) route.getEbits() : "-");
    }
    if (!routes.isEmpty()) {
      output.line("");
      output.print(routes);
    }
  }

  /** Returns, for example, "0-3,7". */
  private static String ranges(List<Integer> numbers) {
    StringJoiner text = new StringJoiner(",").setEmptyValue("-");
    int start = 0;
    for (int i = 0; i < numbers.size(); i++) {
      if (i + 1 == numbers.size() || numbers.get(i + 1) != numbers.get(i) + 1) {
        text.add(numbers.get(start) + (start == i ? "" : "-" + numbers.get(i)));
        start = i + 1;
      }
    }
    return text.toString();
  }
}
