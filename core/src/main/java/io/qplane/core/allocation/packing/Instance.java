package io.qplane.core.allocation.packing;

import io.qplane.core.allocation.Capacity;
import io.qplane.core.allocation.CircuitRequest;
import io.qplane.core.allocation.Fit;
import io.qplane.core.allocation.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A view of a problem for search: the circuits that could fit, as demands, and the room. */
final class Instance {
  final Room room;
  final List<Demand> demands = new ArrayList<>();
  final double maxCost;
  final boolean shared;
  private final List<CircuitRequest> requests;
  private final Demand[] demandOf;

  /** What makes two circuits the same; {@code apart} keeps them apart anyway. */
  private record Kind(int width, int maxParts, int priority, CostModel cost, int apart) {}

  private Instance(List<CircuitRequest> requests, Room room, double maxCost) {
    this.requests = requests;
    this.room = room;
    this.maxCost = maxCost;
    shared = room.anyShared();
    demandOf = new Demand[requests.size()];
    kinds()
        .forEach(
            (kind, members) -> {
              int[] circuits = members.stream().mapToInt(circuit -> circuit).toArray();
              Demand demand =
                  new Demand(
                      demands.size(),
                      kind.width,
                      kind.maxParts,
                      kind.priority,
                      kind.cost,
                      circuits);
              demands.add(demand);
              members.forEach(circuit -> demandOf[circuit] = demand);
            });
  }

  static Instance of(Problem problem, Geometry geometry) {
    Capacity capacity = problem.capacity();
    Fit fit = new Fit(problem.costs().routes(), capacity);
    List<CircuitRequest> requests =
        problem.batch().circuits().stream().filter(fit::possible).toList();
    int[] free = new int[capacity.size()];
    int[] slots = new int[capacity.size()];
    for (int qpu = 0; qpu < free.length; qpu++) {
      free[qpu] = requests.isEmpty() ? 0 : capacity.qubits(qpu);
      slots[qpu] = Math.min(Math.min(capacity.circuits(qpu), free[qpu]), requests.size());
    }
    return new Instance(
        requests, new Room(geometry, free, slots).mergeTwins(), problem.batch().maxCost());
  }

  /**
   * Returns the problem without costs. It has far more twins and far fewer demands, so count and
   * priority are settled on it quickly at any size.
   */
  Instance blind() {
    Geometry geometry = new Geometry(room.geometry.costs(), true);
    return new Instance(
        requests, new Room(geometry, room.free, room.slots).mergeTwins(), Double.POSITIVE_INFINITY);
  }

  /** Returns the problem in which no QPU is shared. Its plans are plans of this one. */
  Instance exclusive() {
    return new Instance(requests, Room.forOne(room.geometry, room.free).mergeTwins(), maxCost);
  }

  /** Returns the problem of placing some of the circuits on {@code free} of what others leave. */
  Instance rest(List<Integer> circuits, Residue residue, int[] free) {
    int[] slots = new int[free.length];
    Arrays.setAll(slots, qpu -> Math.min(residue.slots(qpu), Math.min(free[qpu], circuits.size())));
    return new Instance(
        circuits.stream().map(requests::get).toList(),
        new Room(room.geometry, free, slots).mergeTwins(),
        Math.max(0, residue.budget()));
  }

  int circuits() {
    return requests.size();
  }

  CircuitRequest request(int circuit) {
    return requests.get(circuit);
  }

  Demand demandOf(int circuit) {
    return demandOf[circuit];
  }

  /** Returns whether there are too many distinct QPUs for the exact methods to be quick. */
  boolean large() {
    return room.roots().length > 45;
  }

  int widest() {
    return demands.stream().mapToInt(demand -> demand.width).max().orElse(0);
  }

  boolean hasPriorities() {
    return demands.stream().anyMatch(demand -> demand.priority > 0);
  }

  /** Returns, in ascending order, what it typically costs each demand to be cut in two. */
  double[] costsOfOneCut() {
    double typical = room.geometry.typicalLoss();
    return demands.stream()
        .mapToDouble(demand -> demand.cost.floor(2, typical) * demand.width)
        .filter(cost -> cost > 0)
        .sorted()
        .toArray();
  }

  private Map<Kind, List<Integer>> kinds() {
    int lowest = requests.stream().mapToInt(CircuitRequest::priority).min().orElse(0);
    Map<Kind, List<Integer>> kinds = new LinkedHashMap<>();
    for (int circuit = 0; circuit < requests.size(); circuit++) {
      CircuitRequest request = requests.get(circuit);
      int maxParts = Math.min(request.maxPartitions(), Math.min(request.width(), room.usable()));
      // The qubit flows of circuits that share QPUs cannot be added up.
      Kind kind =
          new Kind(
              request.width(),
              maxParts,
              request.priority() - lowest,
              costOf(request),
              shared ? circuit : 0);
      kinds.computeIfAbsent(kind, unused -> new ArrayList<>()).add(circuit);
    }
    return kinds;
  }

  private CostModel costOf(CircuitRequest request) {
    return new ConnectivityCost(room.geometry, room.geometry.blind() ? 0 : request.connectivity());
  }
}
