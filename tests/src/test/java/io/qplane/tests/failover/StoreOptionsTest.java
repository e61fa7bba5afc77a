package io.qplane.tests.failover;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.testing.Postgres;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.Result;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreOptionsTest {
  @ParameterizedTest
  @CsvSource({
    "--data URL, Give a database's URL with --store",
    "--stor URL, Unknown option",
    "URL, Unmatched argument",
    "--store URL --store URL, only once",
    "--store URL --data folder, not both",
    "--store URL --failover-after 10ms, from 1s to 1h",
    "--store URL --store-password-file absent, absent",
    "--failover-after 5s, need --store"
  })
  void mistake_isNamedAndThePasswordIsNot(String args, String cause) {
    String url = Postgres.shared().url("absent") + "&password=hunter2";
    String line = "serve " + args.replace("URL", url);

    Result result = Qplane.run((Object[]) line.split(" ")).exitedWith(2);

    assertThat(result.err()).contains(cause).doesNotContain("hunter2");
  }

  @Test
  void wrongPassword_isAClearFailure() {
    String url = Postgres.shared().url("postgres") + "&password=hunter2";

    Result result = Qplane.run("serve", "--store", url).exitedWith(1);

    assertThat(result.err()).contains("password authentication failed").doesNotContain("hunter2");
  }

  @Test
  void passwordFromTheEnvironment_signsIn_andIsNotInTheFullestLog() {
    Postgres cluster = Postgres.shared();
    String url = cluster.url(cluster.newDatabase());
    List<?> serve =
        List.of("serve", "--farm", Load.FARM, "--store", url, "--listen", "127.0.0.1:0");
    Map<String, String> environment =
        Map.of("QPLANE_STORE_PASSWORD", cluster.password(), "QPLANE_LOG", "trace");

    try (Child server = Child.start(environment, Qplane.command(List.of(), serve))) {
      server.awaitLine("Serving gRPC");

      assertThat(server.output()).contains("Active").doesNotContain(cluster.password());
    }
  }
}
