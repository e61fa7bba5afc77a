package io.qplane.core.allocation.packing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Given each circuit's set of QPUs, as many of their qubits as fit: a maximum flow, kept up by
 * augmenting paths as sets change. Every member of a set holds at least one qubit. Changes since
 * {@link #mark} can be undone.
 */
final class QubitFlow {
  final Instance instance;

  /** On each QPU, the free qubits that no circuit holds. */
  final int[] spare;

  private final Room room;
  private final @Nullable Tenancy[] byCircuit;
  private final Tenancy[][] tenants;

  /** Beside {@link #tenants}, which of the tenant's parts is on this QPU. */
  private final int[][] tenantParts;

  private final int[] tenantCounts;
  private final List<Tenancy> wanting = new ArrayList<>();
  private long shortfall;
  private double cost;

  private final List<Tenancy> removed = new ArrayList<>();
  private final List<Tenancy> placed = new ArrayList<>();
  private Tenancy[] shiftedTenancies = new Tenancy[64];
  private int[] shifts = new int[128];
  private int shiftCount;

  // The breadth-first search: who would move a qubit onto each QPU, from which part to which.
  private final int[] queue;
  private final long[] visited;
  private final Tenancy[] mover;
  private final int[] fromPart;
  private final int[] toPart;
  private long visit;

  QubitFlow(Instance instance) {
    this.instance = instance;
    room = instance.room;
    int size = room.size();
    spare = room.free.clone();
    byCircuit = new Tenancy[instance.circuits()];
    tenants = new Tenancy[size][];
    Arrays.setAll(tenants, qpu -> new Tenancy[room.slots[qpu]]);
    tenantParts = new int[size][];
    Arrays.setAll(tenantParts, qpu -> new int[room.slots[qpu]]);
    tenantCounts = new int[size];
    queue = new int[size];
    visited = new long[size];
    mover = new Tenancy[size];
    fromPart = new int[size];
    toPart = new int[size];
  }

  /** Returns the flow of a plan. */
  static QubitFlow of(Instance instance, Packing packing) {
    QubitFlow flow = new QubitFlow(instance);
    for (int circuit = 0; circuit < instance.circuits(); circuit++) {
      Spread spread = packing.of(circuit);
      if (spread != null) {
        flow.place(new Tenancy(instance.demandOf(circuit), circuit, spread.qpus, spread.size()));
      }
    }
    flow.route();
    return flow;
  }

  @Nullable Tenancy of(int circuit) {
    return byCircuit[circuit];
  }

  int tenantCount(int qpu) {
    return tenantCounts[qpu];
  }

  Tenancy tenant(int qpu, int index) {
    return tenants[qpu][index];
  }

  int tenantPart(int qpu, int index) {
    return tenantParts[qpu][index];
  }

  boolean hasSlot(int qpu) {
    return tenantCounts[qpu] < room.slots[qpu];
  }

  /** Returns the qubits of placed circuits that have no place; a plan needs this to be zero. */
  long shortfall() {
    return shortfall;
  }

  /** Returns the circuits with a shortfall. Do not modify. */
  List<Tenancy> wanting() {
    return wanting;
  }

  double cost() {
    return cost;
  }

  /** Returns the plan, when there is no shortfall. */
  Packing packing() {
    @Nullable Spread[] spreads = new Spread[byCircuit.length];
    for (Tenancy tenancy : byCircuit) {
      if (tenancy != null) {
        spreads[tenancy.circuit] = new Spread(tenancy.qpus, tenancy.held.clone(), tenancy.cost());
      }
    }
    Packing packing = new Packing(instance, spreads);
    // The running sum drifts, badly so where costs span many orders of magnitude.
    cost = packing.cost;
    return packing;
  }

  /** Starts a change. Within it, all removals come before all placements. */
  void mark() {
    removed.clear();
    placed.clear();
    shiftCount = 0;
  }

  void undo() {
    while (shiftCount > 0) {
      shiftCount--;
      apply(shiftedTenancies[shiftCount], shifts[2 * shiftCount], -shifts[2 * shiftCount + 1]);
    }
    for (int i = 0; i < placed.size(); i++) {
      detach(placed.get(i));
    }
    for (int i = 0; i < removed.size(); i++) {
      attach(removed.get(i));
    }
  }

  void remove(Tenancy tenancy) {
    removed.add(tenancy);
    detach(tenancy);
  }

  /** Adds a new tenancy, whose QPUs must each have a slot, and gives it the spare qubits there. */
  void place(Tenancy tenancy) {
    placed.add(tenancy);
    attach(tenancy);
    for (int part = 0; part < tenancy.qpus.length; part++) {
      if (spare[tenancy.qpus[part]] == 0) {
        evictOne(tenancy.qpus[part]);
      }
      shift(tenancy, part, 1);
    }
    for (int part = 0; part < tenancy.qpus.length && tenancy.shortfall > 0; part++) {
      shift(tenancy, part, Math.min(tenancy.shortfall, spare[tenancy.qpus[part]]));
    }
  }

  /** Makes the flow maximal again. */
  void route() {
    visit++;
    for (int i = wanting.size() - 1; i >= 0; i--) {
      Tenancy tenancy = wanting.get(i);
      // What a failed search has visited leads to no spare qubit, so those marks stay.
      while (tenancy.shortfall > 0 && augment(tenancy)) {
        visit++;
      }
    }
  }

  /** Moves qubits of a circuit between two of its parts. */
  void move(Tenancy tenancy, int from, int to, int qubits) {
    record(tenancy, from, -qubits);
    record(tenancy, to, qubits);
    tenancy.held[from] -= qubits;
    tenancy.held[to] += qubits;
    spare[tenancy.qpus[from]] += qubits;
    spare[tenancy.qpus[to]] -= qubits;
    cost += qubits * (tenancy.losses[to] - tenancy.losses[from]);
  }

  /** Gives a part more qubits, or fewer. */
  private void shift(Tenancy tenancy, int part, int qubits) {
    record(tenancy, part, qubits);
    apply(tenancy, part, qubits);
  }

  private void record(Tenancy tenancy, int part, int qubits) {
    if (shiftCount == shiftedTenancies.length) {
      shiftedTenancies = Arrays.copyOf(shiftedTenancies, 2 * shiftCount);
      shifts = Arrays.copyOf(shifts, 4 * shiftCount);
    }
    shiftedTenancies[shiftCount] = tenancy;
    shifts[2 * shiftCount] = part;
    shifts[2 * shiftCount++ + 1] = qubits;
  }

  private void apply(Tenancy tenancy, int part, int qubits) {
    boolean wanted = tenancy.shortfall > 0;
    tenancy.held[part] += qubits;
    tenancy.shortfall -= qubits;
    spare[tenancy.qpus[part]] -= qubits;
    shortfall -= qubits;
    cost += qubits * (tenancy.losses[part] - tenancy.worstLoss);
    if (wanted && tenancy.shortfall <= 0) {
      wanting.remove(wanting.lastIndexOf(tenancy));
    } else if (!wanted && tenancy.shortfall > 0) {
      wanting.add(tenancy);
    }
  }

  /** There are no more slots than qubits, so on a full QPU some tenant holds two. */
  private void evictOne(int qpu) {
    int index = 0;
    while (tenants[qpu][index].held[tenantParts[qpu][index]] < 2) {
      index++;
    }
    shift(tenants[qpu][index], tenantParts[qpu][index], -1);
  }

  private boolean augment(Tenancy tenancy) {
    int tail = enqueue(tenancy, -1, 0);
    for (int head = 0; head < tail; head++) {
      int qpu = queue[head];
      if (spare[qpu] > 0) {
        push(qpu, tenancy);
        return true;
      }
      for (int i = 0; i < tenantCounts[qpu]; i++) {
        if (tenants[qpu][i].held[tenantParts[qpu][i]] > 1) {
          tail = enqueue(tenants[qpu][i], tenantParts[qpu][i], tail);
        }
      }
    }
    return false;
  }

  private int enqueue(Tenancy tenancy, int from, int tail) {
    for (int part = 0; part < tenancy.qpus.length; part++) {
      int qpu = tenancy.qpus[part];
      if (visited[qpu] != visit) {
        visited[qpu] = visit;
        mover[qpu] = tenancy;
        fromPart[qpu] = from;
        toPart[qpu] = part;
        queue[tail++] = qpu;
      }
    }
    return tail;
  }

  private void push(int end, Tenancy source) {
    int qubits = Math.min(spare[end], source.shortfall);
    for (int qpu = end; fromPart[qpu] >= 0; qpu = mover[qpu].qpus[fromPart[qpu]]) {
      qubits = Math.min(qubits, mover[qpu].held[fromPart[qpu]] - 1);
    }
    int qpu = end;
    for (; fromPart[qpu] >= 0; qpu = mover[qpu].qpus[fromPart[qpu]]) {
      move(mover[qpu], fromPart[qpu], toPart[qpu], qubits);
    }
    shift(source, toPart[qpu], qubits);
  }

  private void attach(Tenancy tenancy) {
    byCircuit[tenancy.circuit] = tenancy;
    for (int part = 0; part < tenancy.qpus.length; part++) {
      int qpu = tenancy.qpus[part];
      tenants[qpu][tenantCounts[qpu]] = tenancy;
      tenantParts[qpu][tenantCounts[qpu]++] = part;
      spare[qpu] -= tenancy.held[part];
    }
    shortfall += tenancy.shortfall;
    cost += tenancy.cost();
    if (tenancy.shortfall > 0) {
      wanting.add(tenancy);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A tenancy is its identity.
  private void detach(Tenancy tenancy) {
    byCircuit[tenancy.circuit] = null;
    for (int part = 0; part < tenancy.qpus.length; part++) {
      int qpu = tenancy.qpus[part];
      int index = 0;
      while (tenants[qpu][index] != tenancy) {
        index++;
      }
      int last = --tenantCounts[qpu];
      tenants[qpu][index] = tenants[qpu][last];
      tenantParts[qpu][index] = tenantParts[qpu][last];
      spare[qpu] += tenancy.held[part];
    }
    shortfall -= tenancy.shortfall;
    cost -= tenancy.cost();
    if (tenancy.shortfall > 0) {
      wanting.remove(tenancy);
    }
  }
}
