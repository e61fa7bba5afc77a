package io.qplane.adapters.ptu;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** Counts a recording's clicks by channel, and finds when each first and last clicked. */
final class Census {
  private final RecordType type;
  private final Scanner scanner;
  private final long[] counts = new long[RecordType.KEYS];
  private final long[] first = new long[RecordType.KEYS];
  private final long[] last = new long[RecordType.KEYS];
  private long records;
  private long overflows;

  Census(RecordType type) {
    this.type = type;
    this.scanner = new Scanner(type, channel -> true);
  }

  void add(int[] block, int count) {
    int clicks = scanner.scan(block, count);
    int[] keys = scanner.keys;
    long[] times = scanner.times;
    for (int i = 0; i < clicks; i++) {
      int key = keys[i];
      if (counts[key]++ == 0) {
        first[key] = times[i];
      }
      last[key] = times[i];
    }
    records += count;
    overflows += count - clicks;
  }

  /** Returns the number of clicks of each channel that has any, by its name. */
  Map<String, Long> clicks() {
    Map<String, Long> clicks = new LinkedHashMap<>();
    channels().forEach((name, channel) -> clicks.put(name, channel.clicks()));
    return clicks;
  }

  Map<String, Object> describe(double picosPerTick) {
    Map<String, Object> channels = new LinkedHashMap<>();
    channels().forEach((name, channel) -> channels.put(name, channel.describe(picosPerTick)));
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("records", records);
    facts.put("overflow_records", overflows);
    facts.put("events", records - overflows);
    facts.put("channels", channels);
    return facts;
  }

  private Map<String, Activity> channels() {
    Map<Integer, Activity> byNumber = new TreeMap<>();
    for (int key = 0; key < RecordType.KEYS; key++) {
      for (int channel : counts[key] == 0 ? new int[0] : type.channels(key)) {
        byNumber.merge(channel, new Activity(counts[key], first[key], last[key]), Activity::plus);
      }
    }
    Map<String, Activity> byName = new LinkedHashMap<>();
    byNumber.forEach((channel, activity) -> byName.put(Channels.name(channel), activity));
    return byName;
  }

  private record Activity(long clicks, long first, long last) {
    Activity plus(Activity other) {
      return new Activity(
          clicks + other.clicks, Math.min(first, other.first), Math.max(last, other.last));
    }

    Map<String, Long> describe(double picosPerTick) {
      Map<String, Long> facts = new LinkedHashMap<>();
      facts.put("events", clicks);
      facts.put("first_ps", Math.round(first * picosPerTick));
      facts.put("last_ps", Math.round(last * picosPerTick));
      return facts;
    }
  }
}
