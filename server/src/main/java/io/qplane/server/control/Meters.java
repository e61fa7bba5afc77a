package io.qplane.server.control;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.qplane.core.network.Qpu;
import io.qplane.server.model.Estimate.Source;
import io.qplane.server.model.FarmConfig.LinkSetting;
import io.qplane.server.model.Gauge.Kind;
import io.qplane.server.model.Job;
import io.qplane.server.model.Lease;
import io.qplane.server.model.LinkKey;
import io.qplane.server.model.Network;
import io.qplane.server.model.Refusal;
import io.qplane.server.model.Snapshot;
import io.qplane.server.state.JobTable;
import io.qplane.server.state.Writer;
import io.qplane.server.store.Changes;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Gauges of the stored state. No label names a QPU, link or caller, so their number is fixed. */
public final class Meters implements Writer.Listener {
  private final MeterRegistry registry;
  private final Writer writer;
  private final Counter expired;
  private final Timer waits;
  private final List<Meter> gauges = new ArrayList<>();

  Meters(MeterRegistry registry, Writer writer, Watches watches, InstantSource clock) {
    this.registry = registry;
    this.writer = writer;
    expired =
        Counter.builder("qplane.leases.expired")
            .description("Leases that were neither renewed nor released in time.")
            .register(registry);
    waits =
        Timer.builder("qplane.job.wait")
            .description("The time from a job's submission to its placement.")
            .serviceLevelObjectives(
                LongStream.of(1, 10, 60, 600, 3_600)
                    .mapToObj(Duration::ofSeconds)
                    .toArray(Duration[]::new))
            .register(registry);
    String jobs = "Jobs that have not ended.";
    gauge("jobs", jobs, () -> jobs(table -> table.queue().size()), "state", "waiting");
    gauge("jobs", jobs, () -> jobs(JobTable::running), "state", "running");
    gauge("farm.version", "The version of the farm.", () -> writer.published().version());
    gauge("leases", "Active leases.", () -> writer.published().leases());
    gauge("watchers", "Open watch streams.", watches::size);
    gauge("store.failing", "1 while the store refuses writes.", () -> writer.failing() ? 1 : 0);
    gauge("qubits.capacity", "Qubits in the farm.", () -> qpus().mapToLong(Qpu::qubits).sum());
    gauge("qubits.leased", "Qubits under active leases.", this::leasedQubits);
    gauge("telemetry.age.seconds", "The longest silence of a measured link.", () -> age(clock));
    for (String state : List.of("configured", "measured", "stale", "down")) {
      gauge("links", "Links, by what is known of them.", () -> links(state), "state", state);
    }
  }

  /** Returns the histogram buckets for the time that a call or a solve takes. */
  public static Duration[] latencyBuckets() {
    return LongStream.of(1, 3, 10, 30, 100, 300, 1_000, 10_000)
        .mapToObj(Duration::ofMillis)
        .toArray(Duration[]::new);
  }

  @Override
  public void committed(Snapshot before, Snapshot after, Changes changes) {
    for (Job.Event event : changes.jobEvents()) {
      Job job = event.job();
      if (job.status() == Job.Status.RUNNING) {
        waits.record(Duration.between(job.submitTime(), job.run().orElseThrow().startTime()));
      }
    }
    for (Lease lease : changes.leases()) {
      if (lease.status() == Lease.Status.EXPIRED) {
        expired.increment();
      }
    }
  }

  /** Removes the gauges, which would otherwise show this state for ever. */
  void close() {
    gauges.forEach(registry::remove);
  }

  private void gauge(String name, String description, Supplier<Number> value, String... tags) {
    gauges.add(
        Gauge.builder("qplane." + name, value)
            .description(description)
            .tags(tags)
            .register(registry));
  }

  private double jobs(ToIntFunction<JobTable> count) {
    try {
      return writer.read(state -> count.applyAsInt(state.jobs()));
    } catch (Refusal storeFailing) {
      return Double.NaN;
    }
  }

  private Stream<Qpu> qpus() {
    return writer.published().network().farm().qpus().stream();
  }

  private long leasedQubits() {
    Snapshot snapshot = writer.published();
    return qpus().mapToLong(qpu -> snapshot.occupancy().qubits(qpu.id())).sum();
  }

  private double age(InstantSource clock) {
    return writer.published().network().readings().entrySet().stream()
        .filter(each -> List.of(Kind.ENTANGLEMENT, Kind.CLASSICAL).contains(each.getKey().kind()))
        .mapToDouble(
            each -> (clock.millis() - each.getValue().lastSampleTime().toEpochMilli()) / 1e3)
        .max()
        .orElse(0);
  }

  private long links(String state) {
    Network network = writer.published().network();
    return network.config().links().values().stream()
        .filter(link -> state(network, link).equals(state))
        .count();
  }

  private static String state(Network network, LinkSetting setting) {
    List<Source> sources =
        List.of(
            network.estimate(Kind.ENTANGLEMENT, setting.link()).source(),
            network.estimate(Kind.CLASSICAL, setting.link()).source());
    if (network.downLinks().contains(LinkKey.of(setting.link()))) {
      return "down";
    } else if (sources.contains(Source.STALE)) {
      return "stale";
    }
    return sources.contains(Source.MEASURED) ? "measured" : "configured";
  }
}
