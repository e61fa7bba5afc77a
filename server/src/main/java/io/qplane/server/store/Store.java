package io.qplane.server.store;

import io.qplane.server.model.Lease;
import io.qplane.server.model.Receipt;
import java.util.Optional;

/**
 * Everything that outlives the process. Thread-safe. Every method throws {@link StoreException} if
 * the database fails, and works again once the database does.
 */
public interface Store extends AutoCloseable {
  /** Returns what the server keeps in memory. It is called before the first commit. */
  Stored load();

  /** Stores all the changes durably or none of them. After an exception either may be the case. */
  void commit(Changes changes);

  /** Returns a lease that is active or still in the history. */
  Optional<Lease> lease(String id);

  Optional<Receipt> receipt(Receipt.Key key);

  JobHistory jobs();

  @Override
  void close();
}
