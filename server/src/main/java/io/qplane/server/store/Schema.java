package io.qplane.server.store;

import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;

/** The versioned migrations. Each runs in a transaction, so a crash leaves none half done. */
final class Schema {
  private Schema() {}

  /** Brings the schema up to date. Only the one server that may write calls this. */
  static void migrate(DataSource source) {
    refuseNewer(source);
    try {
      flyway(source).migrate();
    } catch (FlywayException e) {
      throw new StoreException("cannot bring the database up to date", e);
    }
  }

  static void refuseNewer(DataSource source) {
    MigrationInfo current;
    try {
      current = flyway(source).info().current();
    } catch (FlywayException e) {
      throw new StoreException("cannot open the database", e);
    }
    if (current != null && current.getState() == MigrationState.FUTURE_SUCCESS) {
      throw new NewerSchemaException(current.getVersion().toString());
    }
  }

  private static Flyway flyway(DataSource source) {
    return Flyway.configure(Schema.class.getClassLoader())
        .dataSource(source)
        .loggers("slf4j")
        .locations("classpath:io/qplane/server/store/migrations")
        // On PostgreSQL the election's table is there before the first migration.
        .baselineOnMigrate(true)
        .baselineVersion("0")
        .load();
  }
}
