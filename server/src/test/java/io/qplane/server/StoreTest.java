package io.qplane.server;

import static io.qplane.server.Fixtures.circuit;
import static io.qplane.server.Fixtures.line;
import static io.qplane.server.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qplane.server.store.StoreException;
import io.qplane.testing.Postgres;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocateResponse;
import io.qplane.v1.FinishJobRequest;
import io.qplane.v1.GetJobRequest;
import io.qplane.v1.JobSpec;
import io.qplane.v1.SubmitJobsRequest;
import io.qplane.v1.WatchJobsRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What an operator does with a store: opening it, backing it up and restoring it. */
class StoreTest {
  static final String FUTURE_MIGRATION =
      """
      INSERT INTO flyway_schema_history (installed_rank, version, description, type, script,
        checksum, installed_by, execution_time, success)
      VALUES (999, '999', 'later', 'SQL', 'V999__later.sql', 1, '', 1, TRUE)
      """;

  private static final AllocateRequest KEYED = request(12).setIdempotencyKey("once").build();

  @TempDir Path data;

  @Test
  void secondServerOnTheSameData_isRefused() {
    try (TestServer first = new TestServer(line(3, 10, 1), data)) {
      assertThatThrownBy(() -> QplaneServer.start(first.config))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("another server");
    }
  }

  @Test
  void newerSchemaInSqlite_isRefused() {
    new TestServer(line(3, 10, 1), data).close();
    sqlite().useHandle(sql -> sql.execute(FUTURE_MIGRATION));

    assertRefusedAsNewer(new ServerConfig(data));
  }

  @Test
  void newerSchemaInPostgres_isRefused_alsoByAServerThatWouldStandBy() {
    Postgres cluster = Postgres.shared();
    String database = cluster.newDatabase();
    try (TestServer active = new TestServer(StoreKind.on(cluster, database).farm(line(3, 10, 1)))) {
      cluster.sql(database, FUTURE_MIGRATION);

      assertRefusedAsNewer(active.config);
    }
  }

  @Test
  void backupOfARunningSqliteServer_restoresItsState(@TempDir Path restored) throws IOException {
    AllocateResponse answer;
    try (TestServer server = new TestServer(line(3, 10, 1), data)) {
      answer = fill(server);
      sqlite().useHandle(sql -> sql.execute("VACUUM INTO ?", data.resolve("backup").toString()));
      server.allocation().allocate(request(3).build());
    }

    Files.copy(data.resolve("backup"), restored.resolve("qplane.db"));

    assertRestored(new ServerConfig(restored), answer);
  }

  @Test
  void backupOfARunningPostgresServer_restoresItsState() {
    Postgres cluster = Postgres.shared();
    String database = cluster.newDatabase();
    AllocateResponse answer;
    try (TestServer server = new TestServer(StoreKind.on(cluster, database).farm(line(3, 10, 1)))) {
      answer = fill(server);
      cluster.run("pg_dump", "--format=custom", "--file=backup", database);
      server.allocation().allocate(request(3).build());
    }

    String restored = cluster.newDatabase();
    cluster.run("pg_restore", "--single-transaction", "--dbname=" + restored, "backup");
    // Stands for the wait until the term in the backup, which is an hour long here, runs out.
    cluster.sql(restored, "UPDATE leader SET expires = now()");

    assertRestored(StoreKind.on(cluster, restored), answer);
  }

  @ParameterizedTest
  @EnumSource
  void oddText_isStoredAsText(StoreKind kind) {
    String id = "'); DROP TABLE jobs; -- :a ? \\ $1 " + "量".repeat(80) + "😀";
    try (TestServer server = new TestServer(line(3, 10, 1), data, kind)) {
      submit(server, id, 5);
      var events = server.jobs().watchJobs(WatchJobsRequest.newBuilder().setAfterCursor(1).build());
      assertThat(events.next().getJob().hasPlacement()).isTrue();
      server.jobs().finishJob(FinishJobRequest.newBuilder().setId(id).setDetail("a\0é").build());

      server.restart();

      assertThat(server.jobs().getJob(GetJobRequest.newBuilder().setId(id).build()).getDetail())
          .isEqualTo("a\\u0000é");
    }
  }

  private static AllocateResponse fill(TestServer server) {
    AllocateResponse answer = server.allocation().allocate(KEYED);
    submit(server, "waits", 30);
    return answer;
  }

  private static void submit(TestServer server, String id, int width) {
    JobSpec.Builder job = JobSpec.newBuilder().setId(id).setCircuit(circuit("", width));
    server.jobs().submitJobs(SubmitJobsRequest.newBuilder().addJobs(job).build());
  }

  private static void assertRestored(ServerConfig config, AllocateResponse answer) {
    try (TestServer server = new TestServer(config)) {
      assertThat(server.freeQubits()).isEqualTo(18);
      assertThat(server.allocation().allocate(KEYED)).isEqualTo(answer);
      assertThat(server.jobs().getJob(GetJobRequest.newBuilder().setId("waits").build()).hasWait())
          .isTrue();
    }
  }

  private static void assertRefusedAsNewer(ServerConfig config) {
    assertThatThrownBy(() -> QplaneServer.start(config))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("written by a newer version of qplane (schema 999)");
  }

  private Jdbi sqlite() {
    return Jdbi.create("jdbc:sqlite:" + data.resolve("qplane.db"));
  }
}
