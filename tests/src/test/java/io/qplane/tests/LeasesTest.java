package io.qplane.tests;

import static io.qplane.tests.harness.Requests.allocation;
import static io.qplane.tests.harness.Requests.circuit;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import io.qplane.client.HeldLease;
import io.qplane.client.QplaneClient;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.ServerProcess;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocateResponse;
import io.qplane.v1.Lease;
import io.qplane.v1.Part;
import io.qplane.v1.Placement;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Leases on a real server process, under contention and across a crash. */
class LeasesTest {
  private static final int CLIENTS = 32;
  private static final int ROUNDS = 6;

  /** As in examples/farm.yaml, where a QPU takes two circuits. */
  private static final Map<String, Integer> QUBITS =
      Map.of("q0", 12, "q1", 19, "q2", 16, "q3", 14, "q4", 18, "q5", 10);

  private static ServerProcess server;
  private static QplaneClient client;

  private final Set<String> slotsInUse = ConcurrentHashMap.newKeySet();
  private final Multiset<String> tenants = ConcurrentHashMultiset.create();

  @BeforeAll
  static void start(@TempDir Path data) {
    server = ServerProcess.start(Qplane.example("farm.yaml"), data);
    client = server.connect();
  }

  @AfterEach
  void releaseAll() {
    client.listLeases().forEach(lease -> client.releaseLease(lease.getId()));
  }

  @AfterAll
  static void stop() {
    try (ServerProcess closing = server) {
      client.close();
    }
  }

  @Test
  void thirtyTwoClients_neverShareAQubitOrOverfillAQpu() throws Exception {
    CyclicBarrier together = new CyclicBarrier(CLIENTS);
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    CompletionService<Integer> clients = new ExecutorCompletionService<>(threads);
    int placed = 0;
    try {
      for (int i = 0; i < CLIENTS; i++) {
        SplittableRandom random = new SplittableRandom(i);
        Future<Integer> unused = clients.submit(() -> contend(together, random));
      }
      for (int i = 0; i < CLIENTS; i++) {
        placed += clients.take().get();
      }
    } finally {
      threads.shutdownNow();
    }

    assertThat(placed).as("some win and some lose").isBetween(3 * ROUNDS, CLIENTS * ROUNDS - 1);
    assertThat(client.listLeases()).isEmpty();
    assertThat(client.getFarm().getQpusList())
        .allSatisfy(qpu -> assertThat(qpu.getFreeQubits()).isEqualTo(QUBITS.get(qpu.getId())));
  }

  @Test
  void leasesAndKeysAreIntactAfterKill9_andTheirHolderCarriesOn() throws InterruptedException {
    AllocateRequest keyed = allocation(circuit("a", 30)).setIdempotencyKey("once").build();
    AllocateResponse first = client.allocate(keyed);
    Placement released = place(5);
    client.releaseLease(released.getLeaseId());
    Placement second = place(7);
    BlockingQueue<String> losses = new LinkedBlockingQueue<>();
    HeldLease held = client.hold(second.getLeaseId(), Duration.ofHours(1), losses::add);
    List<Lease> before = client.listLeases();

    server.restart();

    assertThat(client.listLeases()).hasSize(2).isEqualTo(before);
    assertThat(client.getLease(released.getLeaseId()).getState()).isEqualTo(Lease.State.RELEASED);
    assertThat(client.allocate(keyed)).isEqualTo(first);
    List.of(first.getPlacements(0), second, place(20)).forEach(this::occupy);
    assertThat(held.isHeld()).isTrue();
    server.run("lease", "release", second.getLeaseId()).succeeded();
    assertThat(losses.take()).contains("released");
  }

  /** Everybody asks at once; winners hold their qubits, and release them while others ask again. */
  private int contend(CyclicBarrier together, SplittableRandom random) throws Exception {
    int placed = 0;
    try (QplaneClient own = server.connect()) {
      for (int round = 0; round < ROUNDS; round++) {
        int width = random.nextInt(2, 24);
        List<Placement> mine =
            own.allocate(allocation(circuit("c", width)).build()).getPlacementsList();
        mine.forEach(this::occupy);
        together.await();
        for (Placement placement : mine) {
          assertThat(slots(placement)).hasSize(width);
          slots(placement).forEach(slotsInUse::remove);
          placement.getPartsList().forEach(part -> tenants.remove(part.getQpuId()));
          own.releaseLease(placement.getLeaseId());
          placed++;
        }
        if (round % 2 == 1) {
          together.await();
        }
      }
    }
    return placed;
  }

  private void occupy(Placement placement) {
    for (String slot : slots(placement)) {
      assertThat(slotsInUse.add(slot)).as("%s was free", slot).isTrue();
    }
    for (Part part : placement.getPartsList()) {
      assertThat(tenants.add(part.getQpuId(), 1)).as("earlier circuits on a QPU").isLessThan(2);
      assertThat(part.getSlotsList()).allMatch(slot -> slot < QUBITS.get(part.getQpuId()));
    }
  }

  private static List<String> slots(Placement placement) {
    return placement.getPartsList().stream()
        .flatMap(part -> part.getSlotsList().stream().map(slot -> part.getQpuId() + "/" + slot))
        .toList();
  }

  private static Placement place(int width) {
    return client.allocate(allocation(circuit("c", width)).build()).getPlacements(0);
  }
}
