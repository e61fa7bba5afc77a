package io.qplane.server.state;

import com.google.common.collect.Sets;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.qplane.server.model.Checkpoint;
import io.qplane.server.model.FarmConfig;
import io.qplane.server.model.Gauge;
import io.qplane.server.model.Lease;
import io.qplane.server.model.Network;
import io.qplane.server.model.Occupancy;
import io.qplane.server.model.Reading;
import io.qplane.server.model.Refusal;
import io.qplane.server.model.Reservation;
import io.qplane.server.model.Snapshot;
import io.qplane.server.store.Changes;
import io.qplane.server.store.Stored;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Everything that changes, as it will be once the pending changes are stored. Only actions that
 * {@link Writer} runs may touch it. An action makes all its checks before its first change.
 */
public final class State {
  private final int epoch;
  private final Journal journal;
  private final LeaseTable leases;
  private final ReceiptTable receipts;
  private Network network;
  private FarmConfig farmFile;
  private Reservation reservation = Reservation.NONE;
  private Instant now = Instant.EPOCH;
  private @Nullable Snapshot snapshot;

  State(Stored stored, int epoch, Network previous, int history, RandomGenerator random) {
    this.epoch = epoch;
    journal = new Journal(stored.version());
    leases = new LeaseTable(stored.leases(), journal, random);
    receipts = new ReceiptTable(stored.receipts(), journal, history);
    Map<Gauge, Reading> readings = new HashMap<>();
    stored.telemetry().estimates().forEach(entry -> readings.put(entry.gauge(), entry.reading()));
    network = previous.with(stored.farm(), readings);
    farmFile = stored.farmFile();
  }

  /** Returns the time at which the running action takes effect. */
  public Instant now() {
    return now;
  }

  public LeaseTable leases() {
    return leases;
  }

  public ReceiptTable receipts() {
    return receipts;
  }

  public Snapshot snapshot() {
    if (snapshot == null || snapshot.version() != journal.version()) {
      Occupancy occupancy = leases.occupancy().copy();
      snapshot =
          new Snapshot(epoch, journal.version(), network, occupancy, reservation, leases.size());
    }
    return snapshot;
  }

  public void reserve(Reservation next) {
    if (!next.equals(reservation)) {
      reservation = next;
      journal.nextVersion();
    }
  }

  /** Ends an active lease and frees its qubits. */
  @CanIgnoreReturnValue
  public Lease end(Lease lease, Lease.Status status) {
    return leases.end(lease, status);
  }

  /** Returns the farm file as it was last read. */
  public FarmConfig farmFile() {
    return farmFile;
  }

  public void setFarmFile(FarmConfig file) {
    farmFile = file;
    journal.changes().setFarmFile(file);
  }

  /** Replaces {@code base} with a network made from it, unless that takes away a leased qubit. */
  public void install(Network base, Network next) {
    if (!base.config().equals(network.config())) {
      throw new Refusal(
          Refusal.Code.UNAVAILABLE, "FARM_RELOADED", "the farm was reloaded. Try again.");
    }
    if (!next.config().equals(network.config())) {
      network.config().qpus().keySet().forEach(id -> checkKeepsLeases(id, next.config()));
      journal.changes().setFarm(next.config());
      Sets.difference(network.readings().keySet(), next.readings().keySet())
          .forEach(journal.changes()::remove);
    }
    network = next;
    journal.nextVersion();
  }

  public void record(Checkpoint checkpoint) {
    journal.changes().put(checkpoint);
  }

  /** Moves to {@code time}, and ends what has run out by then. */
  void advance(Instant time) {
    now = time;
    while (!nextDue().isAfter(time)) {
      end(leases.nextToExpire().orElseThrow(), Lease.Status.EXPIRED);
    }
  }

  /** Returns when {@link #advance} next has something to do. */
  Instant nextDue() {
    return leases.nextToExpire().map(Lease::expireTime).orElse(Instant.MAX);
  }

  Changes takeChanges() {
    return journal.take();
  }

  private void checkKeepsLeases(String id, FarmConfig next) {
    int needed = leases.occupancy().extent(id);
    Optional<Integer> qubits = Optional.ofNullable(next.qpus().get(id)).map(q -> q.qpu().qubits());
    if (needed > qubits.orElse(0)) {
      String change = qubits.map(count -> "shrink to " + count + " qubits").orElse("be removed");
      throw new Refusal(
          Refusal.Code.FAILED_PRECONDITION,
          "QPU_IN_USE",
          "QPU %s cannot %s while its qubit %d is leased. Drain it, and wait for its leases to end."
              .formatted(id, change, needed - 1));
    }
  }
}
