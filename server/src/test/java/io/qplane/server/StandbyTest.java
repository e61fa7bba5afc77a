package io.qplane.server;

import static io.grpc.Status.Code.UNAVAILABLE;
import static io.qplane.server.Fixtures.assertFails;
import static io.qplane.server.Fixtures.classical;
import static io.qplane.server.Fixtures.line;
import static io.qplane.server.Fixtures.request;
import static io.qplane.server.Fixtures.times;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.qplane.testing.Postgres;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocateResponse;
import io.qplane.v1.TelemetryServiceGrpc;
import io.qplane.v1.WatchFarmRequest;
import io.qplane.v1.WatchJobsRequest;
import io.qplane.v1.WatchLeaseRequest;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Servers that share a PostgreSQL database. */
class StandbyTest {
  private final List<TestServer> servers = new CopyOnWriteArrayList<>();
  private final Postgres cluster = Postgres.shared();
  private final String database = cluster.newDatabase();

  @AfterEach
  void stopAll() {
    servers.forEach(TestServer::close);
  }

  @Test
  void standby_refusesEverything_andTakesOverFromAStoppedServerWithoutWaitingOutItsTerm()
      throws IOException {
    TestServer first = start(config(3));
    AllocateRequest keyed = request(12).setIdempotencyKey("once").build();
    AllocateResponse answer = first.allocation().allocate(keyed);
    TestServer second = start(config(3));
    assertThat(serves(second)).isFalse();
    assertThat(metrics(first)).contains("qplane_active 1.0");
    assertThat(metrics(second)).contains("qplane_active 0.0");
    assertFails(UNAVAILABLE, "not active", second::farm);
    assertFails(UNAVAILABLE, "not active", () -> second.allocation().allocate(keyed));

    first.close();

    awaitHealth(second, ServingStatus.SERVING);
    assertThat(second.allocation().allocate(keyed)).isEqualTo(answer);
    assertThat(second.freeQubits()).isEqualTo(18);
  }

  @Test
  void deposedLeader_endsItsStreams_standsBy_andCanLeadAgain() throws Exception {
    TestServer server = start(config(3));
    String lease = server.allocation().allocate(request(5).build()).getPlacements(0).getLeaseId();
    var leases =
        server.allocation().watchLease(WatchLeaseRequest.newBuilder().setId(lease).build());
    var farms = server.farms().watchFarm(WatchFarmRequest.getDefaultInstance());
    var jobs = server.jobs().watchJobs(WatchJobsRequest.getDefaultInstance());
    var idleAgent = TelemetryServiceGrpc.newBlockingV2Stub(server.channel).report();
    idleAgent.write(times(1, classical("q0", "q1", 400_000)).build());
    assertThat(List.of(leases.next(), farms.next(), idleAgent.read())).hasSize(3);

    cluster.sql(database, "UPDATE leader SET term = 'another', expires = 'infinity'");

    assertFails(UNAVAILABLE, "", () -> server.allocation().allocate(request(5).build()));
    assertFails(UNAVAILABLE, "not active", server::farm);
    assertFails(UNAVAILABLE, "", leases::next);
    assertFails(UNAVAILABLE, "", jobs::next);
    assertFails(UNAVAILABLE, "", () -> farms.forEachRemaining(farm -> {}));
    assertFails(UNAVAILABLE, "", idleAgent::read);
    assertThat(serves(server)).isFalse();

    cluster.sql(database, "UPDATE leader SET expires = '-infinity'");
    awaitHealth(server, ServingStatus.SERVING);
    assertThat(server.freeQubits()).isEqualTo(25);
  }

  @Test
  void concurrentFirstStarts_giveOneSchemaAndOneActiveServer() {
    Stream.generate(
            () ->
                CompletableFuture.runAsync(() -> start(config(3)), run -> new Thread(run).start()))
        .limit(4)
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(servers)
        .filteredOn(StandbyTest::serves)
        .singleElement()
        .extracting(TestServer::freeQubits)
        .isEqualTo(30);
  }

  @Test
  void takeover_keepsTheStoredFarm_andAStartAppliesTheFile() {
    TestServer first = start(config(3));
    TestServer second = start(config(2));

    first.close();
    awaitHealth(second, ServingStatus.SERVING);
    assertThat(second.farm().getQpusCount()).isEqualTo(3);

    second.restart();
    assertThat(second.farm().getQpusCount()).isEqualTo(2);
  }

  @Test
  void startAfterACrash_waitsOutTheDeadServersTerm_andAppliesTheFile() {
    start(config(3)).close();
    cluster.sql(database, "UPDATE leader SET term = 'dead', expires = now() + INTERVAL '1.5 s'");

    assertThat(start(config(4)).farm().getQpusCount()).isEqualTo(4);
  }

  @Test
  void standbyThatFindsANewerSchema_givesUp_andLeavesTheLeadToOthers() {
    TestServer first = start(config(3));
    TestServer outdated = start(config(3));
    cluster.sql(database, StoreTest.FUTURE_MIGRATION);

    first.close();

    assertThat(outdated.server.awaitFailure()).hasMessageContaining("newer version of qplane");
    assertThat(cluster.sql(database, "SELECT expires FROM leader")).isEqualTo("-infinity");
  }

  @Test
  void lostDatabase_givesUnavailable_andTheServerRecoversByItself() {
    try (Postgres own = Postgres.create()) {
      ServerConfig config = StoreKind.on(own, own.newDatabase()).farm(line(3, 10, 1));
      try (TestServer server = new TestServer(config.failoverAfter(Duration.ofSeconds(4)))) {
        server.allocation().allocate(request(5).build());

        own.crash();

        assertFails(UNAVAILABLE, "", () -> server.allocation().allocate(request(7).build()));
        awaitHealth(server, ServingStatus.NOT_SERVING);
        assertFails(UNAVAILABLE, "not active", server::farm);

        own.start();

        awaitHealth(server, ServingStatus.SERVING);
        server.allocation().allocate(request(1).build());
        assertThat(server.freeQubits()).isEqualTo(24);
      }
    }
  }

  private ServerConfig config(int qpus) {
    return StoreKind.on(cluster, database).farm(line(qpus, 10, 1));
  }

  private TestServer start(ServerConfig config) {
    TestServer server = new TestServer(config);
    servers.add(server);
    return server;
  }

  private static boolean serves(TestServer server) {
    return HealthGrpc.newBlockingStub(server.channel)
            .check(HealthCheckRequest.getDefaultInstance())
            .getStatus()
        == ServingStatus.SERVING;
  }

  private static String metrics(TestServer server) throws IOException {
    URI page = URI.create("http://" + server.server.httpAddress() + "/metrics");
    return Resources.toString(page.toURL(), UTF_8);
  }

  private static void awaitHealth(TestServer server, ServingStatus wanted) {
    var health =
        HealthGrpc.newBlockingStub(server.channel).watch(HealthCheckRequest.getDefaultInstance());
    ServingStatus status;
    do {
      status = health.next().getStatus();
    } while (status != wanted);
  }
}
