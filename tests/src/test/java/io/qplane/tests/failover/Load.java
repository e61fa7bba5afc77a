package io.qplane.tests.failover;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.qplane.client.QplaneClient;
import io.qplane.client.Watch;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.Requests;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.Job;
import io.qplane.v1.JobEvent;
import io.qplane.v1.JobSpec;
import io.qplane.v1.Lease;
import io.qplane.v1.Placement;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Clients and a simulating agent that work without rest, and enter every answer in a {@link
 * Ledger}. They handle no error: whatever the client library lets through fails the test.
 */
final class Load implements AutoCloseable {
  static final Path FARM = Qplane.example("farm.yaml");

  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int JOBS_IN_FLIGHT = 12;
  private static final int STEPS_PER_ROUND = 10;

  private interface Step {
    void run() throws InterruptedException;
  }

  private final String addresses;
  private final Ledger ledger = new Ledger();
  private final List<QplaneClient> clients = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private final List<AtomicLong> steps = new ArrayList<>();
  private final Semaphore room = new Semaphore(JOBS_IN_FLIGHT);
  private final BlockingQueue<Job> running = new LinkedBlockingQueue<>();
  private final AtomicLong longestCallNanos = new AtomicLong();
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final QplaneClient auditor;
  private final Child agent;
  private final List<Thread> producers = new ArrayList<>();
  private volatile boolean ending;

  Load(String addresses) {
    this.addresses = addresses;
    agent = Qplane.start("agent", "simulate", FARM, "--server", addresses, "--rate=10");
    auditor = connect();
    // This one lives through every fault.
    auditor.allocate(request(2)).getPlacementsList().forEach(ledger::occupy);
    for (Step step : List.of(holder(1), holder(2), submitter())) {
      producers.add(repeat(step, () -> !ending));
    }
    repeat(watcher(), () -> true);
    repeat(finisher(), () -> true);
  }

  /**
   * Waits until every client and the agent have got on with their work.
   *
   * @return the longest that any call has taken since the last round, retries included
   */
  @CanIgnoreReturnValue
  Duration round() {
    Instant start = Instant.now();
    for (AtomicLong count : steps) {
      long goal = count.get() + STEPS_PER_ROUND;
      await("every client's progress", () -> count.get() >= goal);
    }
    await("a new sample from the agent", () -> lastSampleTime().isAfter(start));
    return Duration.ofNanos(longestCallNanos.getAndSet(0));
  }

  /** Lets the jobs end, checks the ledger against the server, and returns its totals. */
  String audit() {
    ending = true;
    await("the last calls", () -> producers.stream().noneMatch(Thread::isAlive));
    await("the end of every job that was acknowledged", ledger::allJobsEnded);
    ledger.audit(auditor);
    return ledger.toString();
  }

  @Override
  public void close() {
    agent.close();
    threads.forEach(Thread::interrupt);
    clients.forEach(QplaneClient::close);
  }

  /** Keeps a lease from one step to the next, so that every fault finds some in mid-life. */
  private Step holder(long seed) {
    QplaneClient client = connect();
    SplittableRandom random = new SplittableRandom(seed);
    Queue<Lease> held = new ArrayDeque<>();
    return () -> {
      Lease old = held.poll();
      AllocateRequest request = request(random.nextInt(2, 22));
      for (Placement placement : timed(() -> client.allocate(request)).getPlacementsList()) {
        ledger.occupy(placement);
        held.add(timed(() -> client.renewLease(placement.getLeaseId(), Duration.ofHours(2))));
      }
      if (old != null) {
        assertThat(timed(() -> client.getLease(old.getId()))).as("a renewed lease").isEqualTo(old);
        ledger.vacate(old.getPlacement());
        assertThat(timed(() -> client.releaseLease(old.getId())).getState())
            .isEqualTo(Lease.State.RELEASED);
      }
    };
  }

  private Step submitter() {
    QplaneClient client = connect();
    SplittableRandom random = new SplittableRandom(3);
    return () -> {
      room.acquire();
      JobSpec.Builder job =
          JobSpec.newBuilder().setCircuit(Requests.circuit("", random.nextInt(2, 26)));
      job.getLeaseDurationBuilder().setSeconds(3600);
      ledger.submitted(timed(() -> client.submitJobs(List.of(job.build()))).getJobs(0).getId());
    };
  }

  private Step watcher() {
    Watch<JobEvent> watch = connect().watchJobs(0, List.of());
    return () -> {
      JobEvent event = watch.iterator().next();
      ledger.saw(event);
      if (event.getJob().getState() == Job.State.RUNNING) {
        ledger.occupy(event.getJob().getPlacement());
        running.add(event.getJob());
      }
    };
  }

  private Step finisher() {
    QplaneClient client = connect();
    return () -> {
      Job job = running.take();
      // The job's run time. It also leaves the farm crowded, so that jobs have to wait.
      MILLISECONDS.sleep(10);
      ledger.vacate(job.getPlacement());
      assertThat(timed(() -> client.finishJob(job.getId())).getPlacement())
          .isEqualTo(job.getPlacement());
      room.release();
    };
  }

  @CanIgnoreReturnValue
  private Thread repeat(Step step, BooleanSupplier more) {
    AtomicLong count = new AtomicLong();
    Thread thread =
        new Thread(
            () -> {
              try {
                while (more.getAsBoolean()) {
                  step.run();
                  count.incrementAndGet();
                }
              } catch (InterruptedException | RuntimeException | AssertionError e) {
                failure.complete(e);
              }
            });
    steps.add(count);
    threads.add(thread);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private <T> T timed(Supplier<T> call) {
    long start = System.nanoTime();
    T answer = call.get();
    longestCallNanos.accumulateAndGet(System.nanoTime() - start, Math::max);
    return answer;
  }

  private void await(String what, BooleanSupplier done) {
    Polling.until(
        what,
        () -> {
          if (failure.isDone()) {
            throw new AssertionError("a client failed", failure.join());
          }
          return done.getAsBoolean();
        });
  }

  private Instant lastSampleTime() {
    var time = auditor.getFarm().getLinks(0).getClassical().getLastSampleTime();
    return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
  }

  private QplaneClient connect() {
    QplaneClient client = QplaneClient.connect(addresses).withTimeout(PATIENCE);
    clients.add(client);
    return client;
  }

  private static AllocateRequest request(int width) {
    return Requests.allocation(Requests.circuit("c", width)).build();
  }
}
