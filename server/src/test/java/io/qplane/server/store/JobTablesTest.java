package io.qplane.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JobTablesTest {
  @Test
  void oneOwnersJobs_areFoundInOrderThroughAnIndex(@TempDir Path data) {
    SqlStore.open(SqliteDatabase.open(data), 100).close();
    try (Handle sql = Jdbi.open("jdbc:sqlite:" + data.resolve("qplane.db"))) {
      assertThat(
              sql.select("EXPLAIN QUERY PLAN " + JobTables.LIST_OF_OWNER, "a", "WAITING", 0, 1)
                  .map((row, context) -> row.getString("detail"))
                  .list())
          .singleElement()
          .asString()
          .contains("(owner=? AND status=? AND number>?)");
    }
  }
}
