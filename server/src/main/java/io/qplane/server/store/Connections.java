package io.qplane.server.store;

import java.sql.Connection;
import java.sql.SQLException;
import org.postgresql.ds.PGSimpleDataSource;

/** A source of PostgreSQL connections, each of which must first be admitted. */
final class Connections extends PGSimpleDataSource {
  private static final long serialVersionUID = 1L;

  /** Prepares a new connection, or refuses it by throwing. */
  interface Admission {
    void admit(Connection connection) throws SQLException;
  }

  private final transient PostgresUrl url;
  private final transient Admission admission;

  Connections(PostgresUrl url, Admission admission) {
    this.url = url;
    this.admission = admission;
  }

  @Override
  public Connection getConnection() throws SQLException {
    Connection connection = url.connect();
    try {
      admission.admit(connection);
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }
}
