package io.qplane.server.state;

import io.qplane.server.store.Changes;

/** The farm's version, and the changes that the store has not been given yet. */
final class Journal {
  private Changes changes = new Changes();
  private long version;

  Journal(long version) {
    this.version = version;
  }

  Changes changes() {
    return changes;
  }

  long version() {
    return version;
  }

  void nextVersion() {
    changes.setVersion(++version);
  }

  Changes take() {
    Changes taken = changes;
    changes = new Changes();
    return taken;
  }
}
