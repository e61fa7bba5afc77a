package io.qplane.adapters.agent;

import io.qplane.adapters.Source;
import io.qplane.client.Connection;
import io.qplane.client.ConnectionSettings;
import io.qplane.client.cli.CommandFailure;
import java.time.Duration;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs an agent as the work of a command. */
public final class Foreground {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Logger log = LoggerFactory.getLogger(Agent.class);

  private Foreground() {}

  /**
   * Runs until the process is told to stop or every source has ended.
   *
   * @throws CommandFailure if the sources ended and a sample was lost, or a source gave none
   */
  public static void run(ConnectionSettings server, Map<String, Source> sources, int bufferSamples)
      throws InterruptedException {
    try (Connection connection = server.open();
        Agent agent = Agent.start(connection, sources, bufferSamples)) {
      log.info("started for {}; sources: {}", server, sources.size());
      Thread hook = new Thread(agent::close, "agent-stop");
      Runtime.getRuntime().addShutdownHook(hook);
      agent.awaitSources();
      boolean delivered = agent.flush(PATIENCE);
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException stopping) {
        hook.join();
        return;
      }
      check(agent, delivered);
    }
  }

  private static void check(Agent agent, boolean delivered) {
    Agent.Totals totals = agent.totals();
    if (!delivered) {
      throw new CommandFailure(
          "the server did not answer. Samples undelivered: " + totals.pending() + ".");
    } else if (totals.refused() + totals.dropped() > 0) {
      throw new CommandFailure(
          "samples refused: %d, dropped: %d.".formatted(totals.refused(), totals.dropped()));
    } else if (!agent.everySourceYielded()) {
      throw new CommandFailure("a source ended with no samples; the log says why.");
    }
  }
}
