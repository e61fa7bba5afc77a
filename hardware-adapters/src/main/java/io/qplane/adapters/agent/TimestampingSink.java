package io.qplane.adapters.agent;

import io.qplane.adapters.Sink;
import io.qplane.v1.Sample;
import io.qplane.v1.Timestamping;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** Applies the {@code timestamping} option to latencies, and warns once of software stamps. */
final class TimestampingSink implements Sink {
  private final Sink sink;
  private final Optional<Timestamping> stated;
  private final AtomicBoolean warned = new AtomicBoolean();

  TimestampingSink(Sink sink, Optional<Timestamping> stated) {
    this.sink = sink;
    this.stated = stated;
  }

  @Override
  public void accept(Sample sample) {
    Sample marked =
        stated.isPresent() && (sample.hasClassical() || sample.hasEntanglement())
            ? sample.toBuilder().setTimestamping(stated.get()).build()
            : sample;
    if (marked.hasClassical()
        && marked.getTimestamping() == Timestamping.TIMESTAMPING_SOFTWARE
        && !warned.getAndSet(true)) {
      sink.warn(
          "these are software timestamps, which cannot resolve less than a few microseconds.");
    }
    sink.accept(marked);
  }

  @Override
  public void unreadable(String message) {
    sink.unreadable(message);
  }

  @Override
  public void skip(String reason) {
    sink.skip(reason);
  }

  @Override
  public void warn(String message) {
    sink.warn(message);
  }

  @Override
  public void describe(Map<String, ?> facts) {
    sink.describe(facts);
  }
}
