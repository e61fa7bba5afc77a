package io.qplane.adapters;

import static org.assertj.core.api.Assertions.fail;

import io.qplane.v1.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A sink that keeps everything. */
public final class Collector implements Sink {
  private final List<Sample> samples = new ArrayList<>();
  public final List<String> unreadable = new CopyOnWriteArrayList<>();
  public final List<String> skipped = new CopyOnWriteArrayList<>();
  public final List<String> warnings = new CopyOnWriteArrayList<>();
  public final List<Map<String, ?>> facts = new CopyOnWriteArrayList<>();

  @Override
  public synchronized void accept(Sample sample) {
    samples.add(sample);
    notifyAll();
  }

  @Override
  public synchronized void unreadable(String message) {
    unreadable.add(message);
    notifyAll();
  }

  @Override
  public synchronized void skip(String reason) {
    skipped.add(reason);
    notifyAll();
  }

  @Override
  public synchronized void warn(String message) {
    warnings.add(message);
    notifyAll();
  }

  @Override
  public void describe(Map<String, ?> description) {
    facts.add(description);
  }

  public synchronized List<Sample> samples() {
    return List.copyOf(samples);
  }

  public List<Long> classical() {
    return samples().stream()
        .filter(Sample::hasClassical)
        .map(sample -> sample.getClassical().getLatencyPs())
        .toList();
  }

  /** Returns the waits; those that failed are negative. */
  public List<Long> waits() {
    return samples().stream()
        .filter(Sample::hasEntanglement)
        .map(Sample::getEntanglement)
        .map(wait -> wait.getFailed() ? -wait.getLatencyPs() : wait.getLatencyPs())
        .toList();
  }

  public List<Boolean> states() {
    return samples().stream()
        .filter(Sample::hasLinkState)
        .map(sample -> sample.getLinkState().getUp())
        .toList();
  }

  /** Waits until a call to this sink makes the condition true. */
  public synchronized void await(BooleanSupplier condition) throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        fail("gave up with %d samples, %s, %s, %s", samples.size(), unreadable, skipped, warnings);
      }
      wait(1_000);
    }
  }
}
