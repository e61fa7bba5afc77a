package io.qplane.adapters.ptu;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** Counts a recording's records by what they are. */
final class Census {
  /** Neighbouring records go to different tables, so that none waits for the last one's store. */
  private static final int TABLES = 4;

  private final RecordType type;
  private final long[] counts = new long[TABLES * RecordType.KEYS];

  Census(RecordType type) {
    this.type = type;
  }

  void add(int[] records, int count) {
    long[] counts = this.counts;
    int i = 0;
    if (type != RecordType.PICOHARP) {
      // Masking by the length spares the bounds checks.
      int mask = counts.length - 1;
      for (; i < count - 3; i += TABLES) {
        counts[(records[i] >>> 25) & mask]++;
        counts[((records[i + 1] >>> 25) + RecordType.KEYS) & mask]++;
        counts[((records[i + 2] >>> 25) + 2 * RecordType.KEYS) & mask]++;
        counts[((records[i + 3] >>> 25) + 3 * RecordType.KEYS) & mask]++;
      }
    }
    for (; i < count; i++) {
      counts[type.key(records[i])]++;
    }
  }

  long overflows() {
    return count(type.overflowKey());
  }

  /** Returns the number of clicks of each channel that has any, by its name. */
  Map<String, Long> clicks() {
    Map<Integer, Long> byNumber = new TreeMap<>();
    for (int key = 0; key < RecordType.KEYS; key++) {
      for (int channel : count(key) == 0 ? new int[0] : type.channels(key)) {
        byNumber.merge(channel, count(key), Long::sum);
      }
    }
    Map<String, Long> byName = new LinkedHashMap<>();
    byNumber.forEach((channel, clicks) -> byName.put(Channels.name(channel), clicks));
    return byName;
  }

  private long count(int key) {
    long sum = 0;
    for (int table = 0; table < TABLES; table++) {
      sum += counts[table * RecordType.KEYS + key];
    }
    return sum;
  }
}
