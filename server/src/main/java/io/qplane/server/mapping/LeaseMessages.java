package io.qplane.server.mapping;

import io.qplane.server.model.Fault;
import io.qplane.server.model.Lease;
import io.qplane.server.model.Network;
import java.time.Duration;

/** Leases as messages. */
public final class LeaseMessages {
  private LeaseMessages() {}

  /** Reads a {@code lease_duration} field. */
  public static Duration duration(com.google.protobuf.Duration message) {
    return Times.positive("lease_duration", message, Lease.MAX_DURATION);
  }

  /** Returns the lease with the faults that it has in {@code network}, if it is active. */
  public static io.qplane.v1.Lease message(Lease lease, Network network) {
    io.qplane.v1.Lease.Builder message =
        io.qplane.v1.Lease.newBuilder()
            .setId(lease.id())
            .setState(io.qplane.v1.Lease.State.valueOf(lease.status().name()))
            .setPlacement(
                PlanMessages.message(
                    lease.assignment(), lease.id(), lease.createTime().plus(lease.duration())))
            .setCreateTime(Times.message(lease.createTime()))
            .setExpireTime(Times.message(lease.expireTime()))
            .setOwner(lease.owner())
            .setJobId(lease.jobId());
    if (lease.active()) {
      for (Fault fault : network.faults(lease.assignment())) {
        message.addFaultsBuilder().addAllQpuIds(fault.qpuIds()).setDetail(fault.detail());
      }
    }
    return message.build();
  }
}
