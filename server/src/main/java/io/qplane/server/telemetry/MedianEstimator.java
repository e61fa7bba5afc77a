package io.qplane.server.telemetry;

import io.qplane.server.model.Reading;
import java.util.Arrays;

/** The median of the last few samples, for quantities that hardly scatter. */
final class MedianEstimator implements Estimator {
  /** Newest first. */
  private final double[] recent;

  private final int needed;
  private int count;

  MedianEstimator(int window, int needed) {
    recent = new double[window];
    this.needed = needed;
  }

  @Override
  public void add(long value, boolean failed) {
    System.arraycopy(recent, 0, recent, 1, recent.length - 1);
    recent[0] = (double) value;
    count = Math.min(count + 1, recent.length);
  }

  @Override
  public long value() {
    if (count < needed) {
      return Reading.TOO_FEW_SAMPLES;
    }
    double[] sorted = save();
    Arrays.sort(sorted);
    return Math.round((sorted[(count - 1) / 2] + sorted[count / 2]) / 2);
  }

  @Override
  public double[] save() {
    return Arrays.copyOf(recent, count);
  }

  @Override
  public void restore(double[] memory) {
    count = Math.min(memory.length, recent.length);
    System.arraycopy(memory, 0, recent, 0, count);
  }
}
