package io.qplane.server.state;

import io.qplane.server.model.Receipt;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The idempotency keys that have an answer in the store. */
public final class ReceiptTable {
  private static final Duration KEPT = Duration.ofHours(24);

  /** Keeps the commit short that follows a long silence. */
  private static final int MAX_PRUNED_AT_ONCE = 16;

  private final Journal journal;
  private final int limit;

  /** Oldest first. */
  private final Map<Receipt.Key, Instant> times;

  /** Those whose answer a second caller may have seen. */
  private final Set<Receipt.Key> repeated;

  ReceiptTable(Map<Receipt.Key, Instant> stored, Journal journal, int limit) {
    this.journal = journal;
    this.limit = limit;
    times = new LinkedHashMap<>(stored);
    repeated = new HashSet<>(stored.keySet());
  }

  /** Returns whether the key has an answer, which from then on cannot be withdrawn. */
  public boolean repeat(Receipt.Key key) {
    boolean known = times.containsKey(key);
    if (known) {
      repeated.add(key);
    }
    return known;
  }

  public void add(Receipt receipt) {
    times.put(receipt.key(), receipt.time());
    journal.changes().put(receipt);
    Instant cutoff = receipt.time().minus(KEPT);
    Iterator<Map.Entry<Receipt.Key, Instant>> oldestFirst = times.entrySet().iterator();
    for (int i = 0; i < MAX_PRUNED_AT_ONCE; i++) {
      Map.Entry<Receipt.Key, Instant> oldest = oldestFirst.next();
      if (times.size() <= limit && oldest.getValue().isAfter(cutoff)) {
        return;
      }
      repeated.remove(oldest.getKey());
      journal.changes().remove(oldest.getKey());
      oldestFirst.remove();
    }
  }

  /** Forgets an answer that its caller never got. Returns false if another may have got it. */
  public boolean withdraw(Receipt.Key key) {
    if (repeated.contains(key) || times.remove(key) == null) {
      return false;
    }
    journal.changes().remove(key);
    return true;
  }
}
