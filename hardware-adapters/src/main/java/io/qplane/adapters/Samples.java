package io.qplane.adapters;

import io.qplane.v1.ClassicalSample;
import io.qplane.v1.EntanglementSample;
import io.qplane.v1.LinkId;
import io.qplane.v1.LinkStateSample;
import io.qplane.v1.Sample;
import io.qplane.v1.Timestamping;

/** Builds samples about links. */
public final class Samples {
  private Samples() {}

  public static Sample classical(LinkId link, long oneWayPicos, Timestamping timestamping) {
    return Sample.newBuilder()
        .setTimestamping(timestamping)
        .setClassical(ClassicalSample.newBuilder().setLink(link).setLatencyPs(oneWayPicos))
        .build();
  }

  /** Returns one wait for an ebit; {@code failed} if it ended without one. */
  public static Sample entanglement(
      LinkId link, long waitPicos, boolean failed, Timestamping timestamping) {
    return Sample.newBuilder()
        .setTimestamping(timestamping)
        .setEntanglement(
            EntanglementSample.newBuilder().setLink(link).setLatencyPs(waitPicos).setFailed(failed))
        .build();
  }

  public static Sample linkState(LinkId link, boolean up) {
    return Sample.newBuilder()
        .setLinkState(LinkStateSample.newBuilder().setLink(link).setUp(up))
        .build();
  }
}
