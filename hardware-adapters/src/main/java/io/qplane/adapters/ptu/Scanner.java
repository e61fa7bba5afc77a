package io.qplane.adapters.ptu;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds the clicks that can matter to a rule: those of decisive channels, and those with another
 * click within the window.
 *
 * <p>The rest are lone clicks and overflows, in no order that a processor could predict. So loops
 * without branches, which the compiler turns into vector instructions, mark the records to stop at
 * and sum the overflows between them. Marking too many costs only time. The loops are short because
 * the compiler gives up on longer ones.
 */
final class Scanner {
  static final int BLOCK_RECORDS = 2048;

  /** Larger counts of wraps are stopped at, so that a block's sum fits an int. */
  private static final int MAX_SUMMED_WRAPS = 1 << 19;

  // The layout of the records whose overflows count wraps.
  private static final int TIME_BITS = 25;
  private static final int TIME_MASK = (1 << TIME_BITS) - 1;
  private static final int OVERFLOW = 127;

  private static final int[] NO_STOPS = new int[BLOCK_RECORDS];

  /** Takes clicks in the order of the file. */
  interface Listener {
    /** Tells of a click that needs no action, but may be part of a coincidence. */
    void remember(int key, long time);

    void click(int key, long time);
  }

  private final RecordType type;
  private final int window;

  /** The values of the bits above the time at which to stop in any case. */
  private final BitSet stopTops = new BitSet();

  private final int[] previous = new int[BLOCK_RECORDS + 1];
  private final int[] stops = new int[BLOCK_RECORDS];

  /** After a marker, which may be out of order, the time before a click says nothing. */
  private boolean stopAtNext = true;

  /** In ticks. Once it overflows, differences are still right. */
  private long base;

  Scanner(RecordType type, IntPredicate decisiveChannels, long windowTicks) {
    this.type = type;
    this.window = (int) Math.min(windowTicks, 1 << type.timeBits);
    for (int top = 0; top <= type.overflowKey(); top++) {
      boolean summed = type.countsWraps && top == type.overflowKey();
      boolean plain =
          type.isClick(top) && IntStream.of(type.channels(top)).noneMatch(decisiveChannels);
      stopTops.set(top, !summed && !plain);
    }
  }

  void scan(int[] records, int count, Listener listener) {
    System.arraycopy(records, 0, previous, 1, count);
    markNear(records, count);
    previous[0] = previous[count];
    if (type.countsWraps) {
      markOverflows(records, count);
    }
    int top = stopTops.nextSetBit(0);
    while (top >= 0) {
      int end = stopTops.nextClearBit(top);
      markTops(records, count, top, end - 1);
      top = stopTops.nextSetBit(end);
    }
    int from = 0;
    while (from < count) {
      int stop = stopAtNext || stops[from] != 0 ? from : passOver(records, from, count, listener);
      if (stop < count) {
        take(records[stop], listener);
      }
      from = stop + 1;
    }
  }

  /** Returns the time of the last overflow, which every later record is after. */
  long base() {
    return base;
  }

  /**
   * Marks records within the window of the one before. A single overflow reads as the time 1, so a
   * tick of slack also marks clicks just after it.
   */
  private void markNear(int[] records, int count) {
    int[] previous = this.previous;
    int[] stops = this.stops;
    int timeMask = type.time(-1);
    int beyond = window + 2;
    for (int i = 0; i < count; i++) {
      stops[i] = (((records[i] - previous[i] + 1) & timeMask) - beyond) >> 31;
    }
  }

  /** Of the overflows that count wraps, leaves only those marked whose count is 0 or huge. */
  private void markOverflows(int[] records, int count) {
    int[] stops = this.stops;
    for (int i = 0; i < count; i++) {
      int click = ((records[i] >>> TIME_BITS) - OVERFLOW) >> 31;
      int oddCount = ((records[i] & TIME_MASK) - 1) & -MAX_SUMMED_WRAPS;
      stops[i] = ((stops[i] ^ oddCount) & click) ^ oddCount;
    }
  }

  private void markTops(int[] records, int count, int first, int last) {
    int[] stops = this.stops;
    int timeBits = type.timeBits;
    for (int i = 0; i < count; i++) {
      int top = records[i] >>> timeBits;
      stops[i] |= ((first - 1 - top) & (top - last - 1)) >> 31;
    }
  }

  /** Returns the index of the next stop, or {@code to}. */
  private int passOver(int[] records, int from, int to, Listener listener) {
    int offset = Arrays.mismatch(stops, from, to, NO_STOPS, from, to);
    int stop = offset < 0 ? to : from + offset;
    if (type.countsWraps) {
      base += type.wrapTicks * wraps(records, from, stop);
    }
    long ticks = base;
    for (int i = stop - 1; i >= from; i--) {
      int key = type.key(records[i]);
      if (key != type.overflowKey()) {
        listener.remember(key, ticks + type.time(records[i]));
        break;
      }
      ticks -= type.overflowTicks(records[i]);
    }
    return stop;
  }

  private static int wraps(int[] records, int from, int to) {
    int wraps = 0;
    for (int i = from; i < to; i++) {
      wraps += records[i] & TIME_MASK & ((OVERFLOW - 1 - (records[i] >>> TIME_BITS)) >> 31);
    }
    return wraps;
  }

  private void take(int record, Listener listener) {
    int key = type.key(record);
    stopAtNext = !type.isClick(key);
    if (key == type.overflowKey()) {
      base += type.overflowTicks(record);
    } else {
      listener.click(key, base + type.time(record));
    }
  }
}
