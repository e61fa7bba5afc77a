package io.qplane.adapters.fpgaudp;

import java.util.BitSet;

/** The latest sequence numbers of one link since one boot. Numbers wrap at 2^32. */
final class Window {
  static final int SIZE = 1024;

  enum Arrival {
    NEWEST,
    LATE,
    REPEAT,
    /** Behind the window, or other content under a number that was seen. */
    CONFLICT
  }

  private final int[] checksums = new int[SIZE];
  private final BitSet seen = new BitSet(SIZE);
  private int newest;
  private long span;
  private long missing;

  Window(int first) {
    this.newest = first - 1;
  }

  Arrival add(int sequence, int checksum) {
    int ahead = sequence - newest;
    int slot = sequence & (SIZE - 1);
    if (ahead > 0) {
      for (int i = 1; i <= Math.min(ahead, SIZE); i++) {
        seen.clear((newest + i) & (SIZE - 1));
      }
      newest = sequence;
      span += ahead;
      missing += ahead - 1;
    } else if (ahead <= -SIZE) {
      return Arrival.CONFLICT;
    } else if (seen.get(slot)) {
      return checksums[slot] == checksum ? Arrival.REPEAT : Arrival.CONFLICT;
    } else if (-ahead < span) {
      missing--;
    }
    seen.set(slot);
    checksums[slot] = checksum;
    return ahead > 0 ? Arrival.NEWEST : Arrival.LATE;
  }

  /** Returns how many numbers between the first and the newest have not arrived. */
  long missing() {
    return missing;
  }
}
