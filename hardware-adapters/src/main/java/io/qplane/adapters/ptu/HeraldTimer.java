package io.qplane.adapters.ptu;

import static io.qplane.v1.Timestamping.TIMESTAMPING_HARDWARE;

import io.qplane.adapters.Samples;
import io.qplane.adapters.Sink;
import io.qplane.v1.LinkId;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Applies a rule to records. A run opens at a start, and closes at its first herald, at the timeout
 * or at the next start. A run that is still open when the input ends gives no sample.
 */
final class HeraldTimer {
  private static final long NEVER = Long.MIN_VALUE / 2;

  private final Rule rule;
  private final LinkId link;
  private final double picosPerTick;
  private final long windowTicks;
  private final long timeoutTicks;
  private final Scanner scanner;
  private final int[][] channelsOfKey = new int[RecordType.KEYS][];
  private final int[][] heralds;

  /** Keys that matter even with no other click near them. */
  private final boolean[] decisive = new boolean[RecordType.KEYS];

  private final long[] lastClick = new long[Channels.COUNT];
  private long previousTime = NEVER;
  private int previousKey;
  private boolean open;
  private long started;
  private long samples;

  HeraldTimer(Rule rule, LinkId link, RecordType type, double picosPerTick) {
    this.rule = rule;
    this.link = link;
    this.picosPerTick = picosPerTick;
    this.windowTicks = (long) (rule.windowPicos() / picosPerTick);
    this.timeoutTicks = (long) (rule.timeoutPicos() / picosPerTick);
    this.scanner = new Scanner(type, rule::uses);
    this.heralds =
        rule.heralds().stream()
            .map(channels -> channels.stream().mapToInt(Integer::intValue).toArray())
            .toArray(int[][]::new);
    for (int key = 0; key < RecordType.KEYS; key++) {
      channelsOfKey[key] = type.channels(key);
      decisive[key] =
          IntStream.of(channelsOfKey[key])
              .anyMatch(
                  c ->
                      c == rule.start()
                          || c >= Channels.FIRST_MARKER
                          || rule.heralds().contains(List.of(c)));
    }
    Arrays.fill(lastClick, NEVER);
  }

  long samples() {
    return samples;
  }

  /** Most clicks are one detector's alone, and cost a single comparison. */
  void add(int[] records, int count, Sink sink) {
    int clicks = scanner.scan(records, count);
    long[] times = scanner.times;
    int[] keys = scanner.keys;
    long before = previousTime;
    int keyBefore = previousKey;
    for (int i = 0; i < clicks; i++) {
      if (decisive[keys[i]] || times[i] - before <= windowTicks) {
        for (int channel : channelsOfKey[keyBefore]) {
          lastClick[channel] = before;
        }
        click(keys[i], times[i], sink);
      }
      before = times[i];
      keyBefore = keys[i];
    }
    previousTime = before;
    previousKey = keyBefore;
    expire(scanner.base(), sink);
  }

  private void click(int key, long time, Sink sink) {
    expire(time, sink);
    boolean start = false;
    for (int channel : channelsOfKey[key]) {
      lastClick[channel] = time;
      start |= channel == rule.start();
    }
    if (open && isHerald(time)) {
      close(time - started, false, sink);
    }
    if (start && !(open && rule.ignoreRepeatedStart())) {
      if (open) {
        close(time - started, true, sink);
      }
      open = true;
      started = time;
    }
  }

  private boolean isHerald(long time) {
    for (int[] channels : heralds) {
      boolean all = true;
      for (int channel : channels) {
        long click = lastClick[channel];
        all &= click != NEVER && click - started > 0 && time - click <= windowTicks;
      }
      if (all) {
        return true;
      }
    }
    return false;
  }

  private void expire(long time, Sink sink) {
    if (open && time - started > timeoutTicks) {
      close(timeoutTicks, true, sink);
    }
  }

  private void close(long ticks, boolean failed, Sink sink) {
    open = false;
    if (ticks <= 0) {
      sink.skip("runs whose clicks are out of order");
      return;
    }
    samples++;
    sink.accept(
        Samples.entanglement(
            link, Math.round(ticks * picosPerTick), failed, TIMESTAMPING_HARDWARE));
  }
}
