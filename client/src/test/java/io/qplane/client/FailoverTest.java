package io.qplane.client;

import static io.qplane.v1.FarmServiceGrpc.getGetFarmMethod;
import static io.qplane.v1.FarmServiceGrpc.getWatchFarmMethod;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.qplane.v1.Farm;
import io.qplane.v1.FarmServiceGrpc;
import io.qplane.v1.WatchFarmRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FailoverTest {
  private final FakeServer leader = new FakeServer();
  private final FakeServer standby = new FakeServer();

  @BeforeEach
  void assignRoles() {
    lead(leader, 1);
    standby.setServing(false);
    standby.on(
        getGetFarmMethod(),
        request -> {
          throw Status.UNAVAILABLE.withDescription("standby").asRuntimeException();
        });
  }

  @AfterEach
  void stop() {
    leader.close();
    standby.close();
  }

  @Test
  void findsTheLeaderBehindAStandby() {
    try (QplaneClient client = QplaneClient.connect(standby.address() + ", " + leader.address())) {
      assertThat(client.getFarm().getVersion()).isEqualTo(1);
    }
  }

  @Test
  void deadLeader_watchGoesOnWithTheNewOne() {
    try (QplaneClient client = QplaneClient.connect(leader.address() + "," + standby.address());
        Watch<Farm> watch = client.watchFarm()) {
      assertThat(watch.iterator().next().getVersion()).isEqualTo(1);
      leader.close();
      lead(standby, 2);
      assertThat(watch.iterator().next().getVersion()).isEqualTo(2);
    }
  }

  @Test
  void pausedLeader_openCallsMoveToTheNewOne() throws IOException {
    try (PausableProxy proxy = new PausableProxy(leader.port());
        QplaneClient client = QplaneClient.connect(proxy.address() + "," + standby.address())) {
      assertThat(client.getFarm().getVersion()).isEqualTo(1);
      Iterator<Farm> stream =
          FarmServiceGrpc.newBlockingStub(client.connection())
              .watchFarm(WatchFarmRequest.getDefaultInstance());
      stream.next();

      proxy.pause();
      CompletableFuture<Farm> call = CompletableFuture.supplyAsync(client::getFarm);
      lead(standby, 2);

      assertThat(call.join().getVersion()).isEqualTo(2);
      assertThatThrownBy(stream::next).hasMessage("UNAVAILABLE: another server took over");
    }
  }

  @Test
  void slowLeader_isNotLeftForAStandby() throws IOException {
    try (PausableProxy proxy = new PausableProxy(leader.port());
        QplaneClient client = QplaneClient.connect(proxy.address() + "," + standby.address())) {
      assertThat(client.getFarm().getVersion()).isEqualTo(1);
      proxy.pause();
      assertThatThrownBy(client.withTimeout(Duration.ofMillis(1600))::getFarm)
          .hasMessageStartingWith("DEADLINE_EXCEEDED: no answer from 127.0.0.1:");
    }
  }

  private static void lead(FakeServer server, long version) {
    Farm farm = Farm.newBuilder().setVersion(version).build();
    server.on(getGetFarmMethod(), request -> farm);
    server.onStream(getWatchFarmMethod(), (request, updates) -> updates.onNext(farm));
    server.setServing(true);
  }
}
