package io.qplane.server.store;

import javax.sql.DataSource;

/** A SQL database that this process alone may write to, until it is closed. */
public interface Database extends AutoCloseable {
  /** Returns a source of connections whose commits are durable. */
  DataSource dataSource();

  @Override
  void close();
}
