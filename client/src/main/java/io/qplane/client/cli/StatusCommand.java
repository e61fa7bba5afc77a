package io.qplane.client.cli;

import io.qplane.client.QplaneClient;
import io.qplane.client.Watch;
import io.qplane.v1.Farm;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code qplane status}. */
@Command(
    name = "status",
    description = {
      "Show the QPUs and links, with their free qubits and current latencies.",
      "A value is the configured one unless it is marked as measured or stale."
    })
public final class StatusCommand implements Runnable {
  @Option(names = "--watch", description = "Show the farm again whenever it changes.")
  private boolean watch;

  @Mixin private Output output;
  @Mixin private ClientOptions server;

  @Override
  public void run() {
    try (QplaneClient client = server.connect()) {
      Farm farm = client.getFarm();
      FarmPrinter.print(farm, output);
      if (watch) {
        follow(client, farm.getVersion());
      }
    }
  }

  private void follow(QplaneClient client, long firstVersion) {
    try (Watch<Farm> farms = client.watchFarm().onDisconnect(output::noteDisconnect)) {
      for (Farm farm : farms) {
        if (farm.getVersion() != firstVersion) {
          if (!output.json()) {
            output.line("");
          }
          FarmPrinter.print(farm, output);
        }
      }
    }
  }
}
