package io.qplane.server.control;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.qplane.server.model.Lease;
import io.qplane.server.model.Snapshot;
import io.qplane.server.state.Writer;
import io.qplane.server.store.Changes;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells watchers that something they watch may have changed. They then read it themselves, when
 * they are ready to, so that nothing piles up for a slow one. Thread-safe.
 */
public final class Watches implements Writer.Listener {
  /** Something to watch. */
  public record Topic(String kind, String id) {
    public static final Topic FARM = new Topic("farm", "");
    public static final Topic JOBS = new Topic("jobs", "");

    /** Signalled only when all topics are, as when the control plane closes. */
    public static final Topic CLOSING = new Topic("closing", "");

    public static Topic lease(String id) {
      return new Topic("lease", id);
    }
  }

  @GuardedBy("this")
  private final SetMultimap<Topic, Runnable> watchers = HashMultimap.create();

  /** Adds a signal, which must return at once, and returns the action that removes it. */
  public synchronized Runnable add(Topic topic, Runnable signal) {
    watchers.put(topic, signal);
    return () -> remove(topic, signal);
  }

  @Override
  public void committed(Snapshot before, Snapshot after, Changes changes) {
    if (before.epoch() != after.epoch() || !before.network().sameHardware(after.network())) {
      signalAll();
    } else {
      affected(before, after, changes).forEach(Runnable::run);
    }
  }

  void signalAll() {
    all().forEach(Runnable::run);
  }

  synchronized int size() {
    return watchers.size() - watchers.get(Topic.CLOSING).size();
  }

  private synchronized void remove(Topic topic, Runnable signal) {
    watchers.remove(topic, signal);
  }

  private synchronized List<Runnable> all() {
    return List.copyOf(watchers.values());
  }

  private synchronized List<Runnable> affected(Snapshot before, Snapshot after, Changes changes) {
    List<Runnable> signals = new ArrayList<>();
    if (before.version() != after.version()) {
      signals.addAll(watchers.get(Topic.FARM));
    }
    if (!changes.jobEvents().isEmpty()) {
      signals.addAll(watchers.get(Topic.JOBS));
    }
    for (Lease lease : changes.leases()) {
      if (!lease.active()) {
        signals.addAll(watchers.get(Topic.lease(lease.id())));
      }
    }
    return signals;
  }
}
