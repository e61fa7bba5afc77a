package io.qplane.server.telemetry;

import io.qplane.server.model.Reading;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * The mean wait for an ebit: the total time waited, failures included, over the successes.
 *
 * <p>Waits are geometric, so a median would read 30% low and would not see timeouts. The mean has
 * two weaknesses, and each has its remedy. A wild sample is ignored unless wild ones recur. And as
 * a long average is slow to follow, two CUSUM tests (Page, 1954) watch for the wait doubling or
 * halving, and restart the average from the samples since the change.
 */
final class WaitEstimator implements Estimator {
  /** The average reaches back about this many successes, which leaves 4% of noise. */
  private static final double WINDOW = 256;

  /** One geometric wait in 160,000 lies this many standard deviations above the mean. */
  private static final double WILD_DEVIATIONS = 11;

  /** Wild samples recur when three come within this many samples. */
  private static final double WILD_SPAN = 500;

  /** The log likelihood ratio that proves a change. False alarms are millions of samples apart. */
  private static final double ALARM = 14;

  /** Caps one sample's evidence, in mean waits, so that no single one raises the alarm. */
  private static final double MAX_EVIDENCE = 8;

  /** A restart trusts few samples, as the first of them may be from before the change. */
  private static final double RESTART_SUCCESSES = 4;

  private final Sums average = new Sums();
  private final Cusum slower = new Cusum();
  private final Cusum faster = new Cusum();

  /** The first samples, negated and less one if they failed, until they can be compared. */
  private final double[] first = new double[MIN_SAMPLES];

  /** The last two wild samples, and the sample counts at which they came; newest first. */
  private final double[] wild = new double[2];

  private final double[] wildAt = {-WILD_SPAN, -WILD_SPAN};
  private double seen;

  @Override
  public void add(long value, boolean failed) {
    double wait = (double) value;
    seen++;
    if (seen <= MIN_SAMPLES) {
      first[(int) seen - 1] = failed ? -wait - 1 : wait;
      if (seen == MIN_SAMPLES) {
        begin();
      }
    } else if (wait <= wildAbove()) {
      count(wait, failed ? 0 : 1);
    } else {
      if (seen - wildAt[1] < WILD_SPAN) {
        count(Math.min(wait, Math.max(wild[0], wild[1])), failed ? 0 : 1);
      }
      wild[1] = wild[0];
      wild[0] = wait;
      wildAt[1] = wildAt[0];
      wildAt[0] = seen;
    }
  }

  @Override
  public long value() {
    return seen < MIN_SAMPLES ? Reading.TOO_FEW_SAMPLES : Math.round(average.perEbit());
  }

  @Override
  public boolean onlyLowerBound() {
    return average.successes == 0;
  }

  private void begin() {
    double[] waits = Arrays.stream(first).map(each -> each < 0 ? -each - 1 : each).toArray();
    double median = Arrays.stream(waits).sorted().toArray()[MIN_SAMPLES / 2];
    for (int i = 0; i < MIN_SAMPLES; i++) {
      average.add(
          waits[i] > (1 + WILD_DEVIATIONS) * median ? median : waits[i], first[i] < 0 ? 0 : 1);
    }
  }

  private double wildAbove() {
    // Few samples understate the spread, so they are presumed to be geometric.
    double leastSpread = Math.max(0.1, Math.min(1, 4 / average.samples));
    double spread = Math.max(leastSpread, Math.sqrt(average.dispersion()));
    return average.time / average.samples * (1 + WILD_DEVIATIONS * spread);
  }

  private void count(double wait, int success) {
    double means = wait / Math.max(1, average.perEbit());
    slower.add(Math.min(means, MAX_EVIDENCE) / 2 - success * Math.log(2), wait, success);
    // Between rare, long timeouts a link looks fast. That is scatter, not change.
    double trust = 1 / Math.max(1, average.dispersion());
    faster.add(trust * (success * Math.log(2) - means), wait, success);
    if (slower.evidence > ALARM || faster.evidence > ALARM) {
      Sums since = slower.evidence > ALARM ? slower.run : faster.run;
      average.set(since, Math.min(1, RESTART_SUCCESSES / since.successes));
      slower.reset();
      faster.reset();
      Arrays.fill(wildAt, -WILD_SPAN);
    } else {
      average.set(average, 1 - success / WINDOW);
      average.add(wait, success);
    }
  }

  @Override
  public double[] save() {
    DoubleBuffer out = DoubleBuffer.allocate(22).put(seen).put(first).put(wild).put(wildAt);
    out.put(slower.evidence).put(faster.evidence);
    for (Sums sums : List.of(average, slower.run, faster.run)) {
      out.put(sums.samples).put(sums.successes).put(sums.time).put(sums.squares);
    }
    return out.array();
  }

  @Override
  public void restore(double[] memory) {
    DoubleBuffer in = DoubleBuffer.wrap(memory);
    seen = in.get();
    in.get(first).get(wild).get(wildAt);
    slower.evidence = in.get();
    faster.evidence = in.get();
    for (Sums sums : List.of(average, slower.run, faster.run)) {
      sums.samples = in.get();
      sums.successes = in.get();
      sums.time = in.get();
      sums.squares = in.get();
    }
  }

  private static final class Sums {
    double samples;
    double successes;
    double time;
    double squares;

    void add(double wait, int success) {
      samples++;
      successes += success;
      time += wait;
      squares += wait * wait;
    }

    void set(Sums other, double weight) {
      samples = other.samples * weight;
      successes = other.successes * weight;
      time = other.time * weight;
      squares = other.squares * weight;
    }

    /** Returns the time for one ebit. With no success yet, that is at least all the time so far. */
    double perEbit() {
      return time / Math.max(1, successes);
    }

    /** Returns the variance over the squared mean: about 1 for geometric waits. */
    double dispersion() {
      return time == 0 ? 0 : Math.max(0, squares * samples / (time * time) - 1);
    }
  }

  /** The evidence for one kind of change, and the samples since there last was none. */
  private static final class Cusum {
    final Sums run = new Sums();
    double evidence;

    void add(double logLikelihoodRatio, double wait, int success) {
      evidence += logLikelihoodRatio;
      if (evidence <= 0) {
        reset();
      } else {
        run.add(wait, success);
      }
    }

    void reset() {
      evidence = 0;
      run.set(run, 0);
    }
  }
}
