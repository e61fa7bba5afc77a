package io.qplane.tests;

import io.qplane.testing.Needs;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * A real ptp4l master and slave, each in a network namespace made for it, joined by a veth pair.
 * They run free and without CAP_SYS_TIME, so neither can set the clock.
 */
final class PtpPair implements AutoCloseable {
  private static final String CONFIG =
      """
      [global]
      free_running 1
      time_stamping software
      use_syslog 0
      verbose 1
      logAnnounceInterval -2
      announceReceiptTimeout 8
      logSyncInterval -3
      logMinDelayReqInterval -3
      freq_est_interval 0
      summary_interval -3
      tx_timestamp_timeout 1000
      fault_reset_interval 0
      uds_address %s
      %s
      """;

  private final Path folder;
  private final String prefix = "qplane-" + UUID.randomUUID().toString().substring(0, 8) + "-";
  private final List<String> namespaces = new ArrayList<>();
  private final List<Child> daemons = new ArrayList<>();

  PtpPair(Path folder) {
    this.folder = folder;
  }

  void start() throws IOException {
    List.of("ip", "setpriv", "ptp4l", "pmc").forEach(Needs::program);
    for (String side : List.of("master", "slave")) {
      Needs.that(
          ip("netns add " + prefix + side).code() == 0, "the right to add network namespaces");
      namespaces.add(prefix + side);
    }
    ip("-n %smaster link add ptp type veth peer name ptp netns %sslave".formatted(prefix, prefix))
        .succeeded();
    launch("master", "192.0.2.1/24", "priority1 10");
    launch("slave", "192.0.2.2/24", "slaveOnly 1");
  }

  private void launch(String side, String address, String role) throws IOException {
    ip("-n " + prefix + side + " address add " + address + " dev ptp").succeeded();
    ip("-n " + prefix + side + " link set ptp up").succeeded();
    Path config = folder.resolve(side + ".conf");
    Files.writeString(config, CONFIG.formatted(folder.resolve(side + ".socket"), role));
    String script =
        "exec ip netns exec \"$1\" setpriv --bounding-set -sys_time --inh-caps -sys_time"
            + " ptp4l -i ptp -f \"$2\" >>\"$3\"";
    daemons.add(
        Child.start(
            Map.of(),
            List.of(
                "sh", "-c", script, "sh", prefix + side, config, folder.resolve(side + ".log"))));
  }

  /** Takes the carrier from the slave, or gives it back. */
  void setCable(boolean plugged) {
    ip("-n " + prefix + "master link set ptp " + (plugged ? "up" : "down")).succeeded();
  }

  private static Result ip(String arguments) {
    return Child.run(Map.of(), List.of(("ip " + arguments).split(" ")));
  }

  @Override
  public void close() {
    // A test that ran out of time is interrupted, which would cut the clean-up short.
    Thread.interrupted();
    daemons.forEach(Child::kill);
    List<Result> results = namespaces.stream().map(name -> ip("netns delete " + name)).toList();
    results.forEach(Result::succeeded);
  }
}
