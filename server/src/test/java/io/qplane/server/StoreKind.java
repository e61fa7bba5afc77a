package io.qplane.server;

import io.qplane.server.store.PostgresUrl;
import io.qplane.testing.Postgres;
import java.nio.file.Path;
import java.time.Duration;

/** The stores that a server can run on. */
enum StoreKind {
  SQLITE,
  POSTGRESQL;

  /** Returns the settings of a server on a new, empty store. */
  ServerConfig config(Path data) {
    return this == SQLITE
        ? new ServerConfig(data)
        : on(Postgres.shared(), Postgres.shared().newDatabase());
  }

  /** Returns settings under which no test lives to see a term run out. */
  static ServerConfig on(Postgres cluster, String database) {
    return new ServerConfig(Path.of("unused"))
        .store(PostgresUrl.parse(cluster.urlWithPassword(database)))
        .failoverAfter(Duration.ofHours(1));
  }
}
