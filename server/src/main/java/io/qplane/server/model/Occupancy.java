package io.qplane.server.model;

import io.qplane.server.model.Assignment.Share;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The slots that are taken on each QPU. Not thread-safe; snapshots hold a {@link #copy}. */
public final class Occupancy {
  /** Never changed once it is in the map, so that copies can share it. */
  private record Use(BitSet slots, int qubits, int circuits) {}

  private static final Use IDLE = new Use(new BitSet(), 0, 0);

  private final Map<String, Use> uses = new HashMap<>();

  public Occupancy copy() {
    Occupancy copy = new Occupancy();
    copy.uses.putAll(uses);
    return copy;
  }

  public boolean sameAs(Occupancy other) {
    return uses.equals(other.uses);
  }

  public int qubits(String qpuId) {
    return use(qpuId).qubits();
  }

  public int circuits(String qpuId) {
    return use(qpuId).circuits();
  }

  /** Returns one more than the highest slot taken. */
  public int extent(String qpuId) {
    return use(qpuId).slots().length();
  }

  /** Moves an assignment to the lowest free slots, and takes them. */
  public Assignment seat(Assignment assignment) {
    List<Share> shares = new ArrayList<>();
    for (Share share : assignment.shares()) {
      BitSet taken = use(share.qpuId()).slots();
      List<Integer> slots = new ArrayList<>();
      for (int slot = -1; slots.size() < share.qubits(); ) {
        slot = taken.nextClearBit(slot + 1);
        slots.add(slot);
      }
      shares.add(new Share(share.qpuId(), List.copyOf(slots), share.circuitQubits()));
    }
    Assignment seated =
        new Assignment(
            assignment.circuitId(), List.copyOf(shares), assignment.routes(), assignment.cost());
    take(seated);
    return seated;
  }

  /** Takes exactly the assignment's slots. */
  public void take(Assignment assignment) {
    assignment.shares().forEach(share -> mark(share, true));
  }

  public void free(Assignment assignment) {
    assignment.shares().forEach(share -> mark(share, false));
  }

  private void mark(Share share, boolean taken) {
    Use before = use(share.qpuId());
    BitSet slots = (BitSet) before.slots().clone();
    for (int slot : share.slots()) {
      if (slots.get(slot) == taken) {
        throw new IllegalStateException("slot " + slot + " of " + share.qpuId() + " is miscounted");
      }
      slots.set(slot, taken);
    }
    if (slots.isEmpty()) {
      uses.remove(share.qpuId());
    } else {
      int circuits = before.circuits() + (taken ? 1 : -1);
      uses.put(share.qpuId(), new Use(slots, slots.cardinality(), circuits));
    }
  }

  private Use use(String qpuId) {
    return uses.getOrDefault(qpuId, IDLE);
  }
}
