package io.qplane.adapters.ptu;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Turns blocks of records into the times and keys of the wanted clicks, with no branch on data. */
final class Scanner {
  static final int BLOCK_RECORDS = 2048;

  /** In ticks; filled by {@link #scan}. Only differences are meaningful once they overflow. */
  final long[] times = new long[BLOCK_RECORDS];

  final int[] keys = new int[BLOCK_RECORDS];

  private final RecordType type;
  private final int[] wanted = new int[RecordType.KEYS];
  private final long[] wrapTicks = new long[RecordType.KEYS];
  private long base;

  Scanner(RecordType type, IntPredicate wantedChannels) {
    this.type = type;
    for (int key = 0; key < RecordType.KEYS; key++) {
      wanted[key] = IntStream.of(type.channels(key)).anyMatch(wantedChannels) ? 1 : 0;
    }
    wrapTicks[type.overflowKey()] = type.wrapTicks;
  }

  /** Returns the number of wanted clicks among the first {@code count} records. */
  int scan(int[] records, int count) {
    int timeBits = type.timeBits;
    int timeMask = (1 << timeBits) - 1;
    int wrapMask = type.countsWraps ? timeMask : 0;
    long ticks = base;
    int found = 0;
    for (int i = 0; i < count; i++) {
      int record = records[i];
      int key = RecordType.key(record, timeBits) & (RecordType.KEYS - 1);
      int wraps = record & wrapMask;
      ticks += wrapTicks[key] * (wraps + ((wraps - 1) >>> 31));
      times[found] = ticks + (record & timeMask);
      keys[found] = key;
      found += wanted[key];
    }
    base = ticks;
    return found;
  }

  /** Returns the time of the last overflow, which every later record is after. */
  long base() {
    return base;
  }
}
