package io.qplane.server.mapping;

import io.qplane.core.allocation.Batch;
import io.qplane.core.allocation.CircuitRequest;
import io.qplane.core.circuit.InteractionGraph;
import io.qplane.core.circuit.qasm.Qasm;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import io.qplane.server.limits.Memory;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.Circuit;
import java.util.List;
import java.util.function.Supplier;

/** Reads the circuits of a request. Every mistake is an {@link InputException} that names one. */
public final class Batches {
  private Batches() {}

  /** Returns the request's batch, with its OpenQASM parsed. */
  public static Batch batch(AllocateRequest request) {
    if (request.getCircuitsCount() > Batch.MAX_CIRCUITS) {
      throw new InputException(
          "a batch has at most %d circuits, not %d."
              .formatted(Batch.MAX_CIRCUITS, request.getCircuitsCount()));
    }
    List<CircuitRequest> circuits =
        request.getCircuitsList().stream().map(each -> circuit(each.getId(), each)).toList();
    return request.hasMaxCost() ? new Batch(circuits, request.getMaxCost()) : Batch.of(circuits);
  }

  /** Returns one circuit under the given id. */
  public static CircuitRequest circuit(String id, Circuit circuit) {
    Words.checkId("circuit id", id);
    int limit = circuit.getMaxPartitions();
    return described(id, circuit)
        .withMaxPartitions(limit == 0 ? CircuitRequest.ANY_PARTITIONS : limit)
        .withPriority(circuit.getPriority());
  }

  private static CircuitRequest described(String id, Circuit circuit) {
    return switch (circuit.getDescriptionCase()) {
      case SUMMARY ->
          CircuitRequest.of(
              id, circuit.getSummary().getWidth(), circuit.getSummary().getConnectivity());
      case GRAPH -> analysed(id, () -> graph(circuit.getGraph()));
      case QASM ->
          analysed(
              id, () -> InteractionGraph.of(Qasm.read(circuit.getQasm(), Memory.current()::take)));
      case DESCRIPTION_NOT_SET ->
          throw new InputException("circuit " + id + ": give a summary, a graph or OpenQASM.");
    };
  }

  private static CircuitRequest analysed(String id, Supplier<InteractionGraph> reader) {
    InteractionGraph graph;
    try {
      graph = reader.get();
    } catch (InputException e) {
      throw new InputException("circuit " + id + ": " + e.getMessage(), e);
    }
    if (graph.width() == 0) {
      throw new InputException(
          "circuit " + id + ": no gate, measurement or reset touches a qubit.");
    }
    return CircuitRequest.of(id, graph.width(), graph.connectivity());
  }

  private static InteractionGraph graph(io.qplane.v1.InteractionGraph message) {
    return InteractionGraph.of(
        message.getWidth(),
        message.getEdgesList().stream()
            .map(edge -> new InteractionGraph.Edge(edge.getA(), edge.getB(), edge.getGates()))
            .toList());
  }
}
