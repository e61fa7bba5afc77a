package io.qplane.tests.harness;

import io.qplane.v1.AllocateRequest;
import io.qplane.v1.Circuit;
import io.qplane.v1.CircuitSummary;

/** Requests that many tests send. */
public final class Requests {
  private Requests() {}

  public static Circuit circuit(String id, int width) {
    return Circuit.newBuilder()
        .setId(id)
        .setSummary(CircuitSummary.newBuilder().setWidth(width).setConnectivity(2))
        .build();
  }

  /** Returns a request whose search and leases outlast the slowest machine. */
  public static AllocateRequest.Builder allocation(Circuit circuit) {
    AllocateRequest.Builder request = AllocateRequest.newBuilder().addCircuits(circuit);
    request.getSolveDeadlineBuilder().setSeconds(30);
    request.getLeaseDurationBuilder().setSeconds(3600);
    return request;
  }
}
