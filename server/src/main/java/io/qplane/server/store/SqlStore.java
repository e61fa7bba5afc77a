package io.qplane.server.store;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.qplane.server.model.Lease;
import io.qplane.server.model.Receipt;
import java.util.Optional;
import java.util.function.Function;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The store, on one connection, in SQL that both SQLite and PostgreSQL run. */
public final class SqlStore implements Store {
  private static final Logger log = LoggerFactory.getLogger(SqlStore.class);

  private final Database database;
  private final Jdbi jdbi;
  private final LeaseTables leases;

  @GuardedBy("this")
  private @Nullable Handle handle;

  @GuardedBy("this")
  private boolean closed;

  private SqlStore(Database database, int history) {
    this.database = database;
    jdbi = Jdbi.create(database.dataSource());
    leases = new LeaseTables(history);
  }

  /**
   * Brings the schema up to date. The store owns the database from here on, also if this fails.
   *
   * @param history how many ended leases to keep
   */
  public static SqlStore open(Database database, int history) {
    try {
      migrate(database);
      return new SqlStore(database, history);
    } catch (RuntimeException e) {
      database.close();
      throw e instanceof FlywayException ? new StoreException("cannot open the database", e) : e;
    }
  }

  private static void migrate(Database database) {
    Flyway flyway =
        Flyway.configure(SqlStore.class.getClassLoader())
            .dataSource(database.dataSource())
            .loggers("slf4j")
            .locations("classpath:io/qplane/server/store/migrations")
            .load();
    MigrationInfo current = flyway.info().current();
    if (current != null && current.getState() == MigrationState.FUTURE_SUCCESS) {
      throw new StoreException("the database was written by a newer version of qplane.");
    }
    flyway.migrate();
  }

  @Override
  public Stored load() {
    return transact(
        "read",
        sql ->
            new Stored(
                FarmTables.version(sql),
                FarmTables.farm(sql, Changes.LIVE_FARM),
                FarmTables.farm(sql, Changes.FARM_FILE),
                FarmTables.telemetry(sql),
                leases.loadActive(sql),
                LeaseTables.receiptTimes(sql),
                JobTables.load(sql)));
  }

  @Override
  public void commit(Changes changes) {
    transact(
        "write to",
        sql -> {
          FarmTables.write(sql, changes);
          leases.write(sql, changes);
          JobTables.write(sql, changes);
          return changes;
        });
  }

  @Override
  public Optional<Lease> lease(String id) {
    return transact("read", sql -> LeaseTables.lease(sql, id));
  }

  @Override
  public Optional<Receipt> receipt(Receipt.Key key) {
    return transact("read", sql -> LeaseTables.receipt(sql, key));
  }

  @Override
  public JobHistory jobs() {
    return new JobTables(this::read);
  }

  @Override
  public synchronized void close() {
    closed = true;
    disconnect();
    database.close();
  }

  private <T> T read(Function<Handle, T> query) {
    return transact("read", query);
  }

  private synchronized <T> T transact(String verb, Function<Handle, T> work) {
    if (closed) {
      throw new StoreException("the store is closed.");
    }
    try {
      if (handle == null) {
        handle = jdbi.open();
      }
      return handle.inTransaction(work::apply);
    } catch (JdbiException e) {
      // A connection is in an unknown state after an error; a new one never is.
      disconnect();
      throw new StoreException("cannot " + verb + " the database", e);
    }
  }

  @GuardedBy("this")
  private void disconnect() {
    Handle open = handle;
    handle = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (JdbiException e) {
      log.debug("The connection did not close cleanly", e);
    }
  }
}
