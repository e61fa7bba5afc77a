package io.qplane.adapters.ptu;

import static io.qplane.v1.Timestamping.TIMESTAMPING_HARDWARE;

import io.qplane.adapters.Samples;
import io.qplane.adapters.Sink;
import io.qplane.v1.LinkId;
import java.util.Arrays;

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

  private final long[] lastClick = new long[Channels.COUNT];
  private boolean open;
  private long started;
  private long samples;

  HeraldTimer(Rule rule, LinkId link, RecordType type, double picosPerTick) {
    this.rule = rule;
    this.link = link;
    this.picosPerTick = picosPerTick;
    this.windowTicks = (long) (rule.windowPicos() / picosPerTick);
    this.timeoutTicks = (long) (rule.timeoutPicos() / picosPerTick);
    this.scanner = new Scanner(type, rule::isDecisive, windowTicks);
    this.heralds =
        rule.heralds().stream()
            .map(channels -> channels.stream().mapToInt(Integer::intValue).toArray())
            .toArray(int[][]::new);
    for (int key = 0; key < RecordType.KEYS; key++) {
      channelsOfKey[key] = type.channels(key);
    }
    Arrays.fill(lastClick, NEVER);
  }

  long samples() {
    return samples;
  }

  void add(int[] records, int count, Sink sink) {
    scanner.scan(
        records,
        count,
        new Scanner.Listener() {
          @Override
          public void remember(int key, long time) {
            for (int channel : channelsOfKey[key]) {
              lastClick[channel] = time;
            }
          }

          @Override
          public void click(int key, long time) {
            HeraldTimer.this.click(key, time, sink);
          }
        });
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

  /** A marker may be out of order, so one of the herald's own clicks must be the present one. */
  private boolean isHerald(long time) {
    for (int[] channels : heralds) {
      boolean all = true;
      boolean now = false;
      for (int channel : channels) {
        long click = lastClick[channel];
        all &= click != NEVER && click - started > 0 && Math.abs(time - click) <= windowTicks;
        now |= click == time;
      }
      if (all && now) {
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
