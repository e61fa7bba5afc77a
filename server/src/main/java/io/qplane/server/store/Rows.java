package io.qplane.server.store;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jspecify.annotations.Nullable;

/** How values become columns. Times are nanoseconds since the Unix epoch. */
final class Rows {
  private Rows() {}

  static long nanos(Instant time) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, time);
  }

  static Instant time(ResultSet row, String column) throws SQLException {
    return Instant.EPOCH.plusNanos(row.getLong(column));
  }

  static <T> T message(Parser<T> parser, ResultSet row, String column) throws SQLException {
    try {
      byte[] bytes = row.getBytes(column);
      return parser.parseFrom(bytes == null ? new byte[0] : bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new StoreException("a stored " + column + " is damaged", e);
    }
  }

  /** Runs a statement once for each item. */
  static <T> void write(
      Handle handle, String sql, Collection<T> items, Function<T, @Nullable Object[]> columns) {
    if (items.isEmpty()) {
      return;
    }
    try (PreparedBatch batch = handle.prepareBatch(sql)) {
      items.forEach(item -> batch.add(columns.apply(item)));
      batch.execute();
    }
  }

  static <V> List<V> kept(Map<?, Optional<V>> changes) {
    return changes.values().stream().flatMap(Optional::stream).toList();
  }

  static <K> List<K> removed(Map<K, ? extends Optional<?>> changes) {
    return changes.entrySet().stream()
        .filter(entry -> entry.getValue().isEmpty())
        .map(Map.Entry::getKey)
        .toList();
  }
}
