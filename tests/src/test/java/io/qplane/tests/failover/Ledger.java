package io.qplane.tests.failover;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.client.QplaneClient;
import io.qplane.client.Watch;
import io.qplane.v1.Job;
import io.qplane.v1.JobEvent;
import io.qplane.v1.Lease;
import io.qplane.v1.Placement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What clients were told, kept outside the servers, and the rules that it must obey. */
final class Ledger {
  private static final List<Job.State> LIFE =
      List.of(Job.State.WAITING, Job.State.RUNNING, Job.State.SUCCEEDED);

  private final Map<String, String> leaseBySlot = new HashMap<>();
  private final Set<String> leases = new HashSet<>();
  private final Set<String> submitted = new HashSet<>();
  private final Map<String, List<Job.State>> lives = new HashMap<>();
  private final List<JobEvent> events = new ArrayList<>();

  /** Call it after the qubits were granted. */
  synchronized void occupy(Placement placement) {
    assertThat(leases.add(placement.getLeaseId())).as("a lease is granted once").isTrue();
    for (String slot : slots(placement)) {
      assertThat(leaseBySlot.put(slot, placement.getLeaseId()))
          .as("the earlier holder of %s", slot)
          .isNull();
    }
  }

  /** Call it before the qubits are given back. */
  synchronized void vacate(Placement placement) {
    slots(placement).forEach(leaseBySlot::remove);
  }

  synchronized void submitted(String jobId) {
    submitted.add(jobId);
  }

  synchronized void saw(JobEvent event) {
    events.add(event);
    assertThat(event.getCursor()).as("the watch's next cursor").isEqualTo(events.size());
    Job job = event.getJob();
    List<Job.State> life = lives.computeIfAbsent(job.getId(), id -> new ArrayList<>());
    life.add(job.getState());
    assertThat(LIFE).as("the life of %s", job).startsWith(life.toArray(Job.State[]::new));
  }

  synchronized boolean allJobsEnded() {
    return submitted.stream().allMatch(id -> LIFE.equals(lives.get(id)));
  }

  /** Compares the whole record with the server's, once all work has ended. */
  synchronized void audit(QplaneClient client) {
    assertThat(lives.keySet()).as("the jobs that the watch showed").isEqualTo(submitted);
    assertThat(client.listJobs().getJobsList()).as("jobs left over").isEmpty();
    assertThat(client.listLeases())
        .as("the active leases are those that a client holds")
        .extracting(Lease::getId)
        .containsExactlyInAnyOrderElementsOf(Set.copyOf(leaseBySlot.values()));
    assertThat(client.jobCursor()).isEqualTo(events.size());
    try (Watch<JobEvent> stored = client.watchJobs(0, List.of())) {
      for (JobEvent seen : events) {
        assertThat(stored.iterator().next()).as("an event, read again").isEqualTo(seen);
      }
    }
  }

  @Override
  public synchronized String toString() {
    return "%d leases, %d jobs, %d events".formatted(leases.size(), lives.size(), events.size());
  }

  private static List<String> slots(Placement placement) {
    return placement.getPartsList().stream()
        .flatMap(part -> part.getSlotsList().stream().map(slot -> part.getQpuId() + "/" + slot))
        .toList();
  }
}
