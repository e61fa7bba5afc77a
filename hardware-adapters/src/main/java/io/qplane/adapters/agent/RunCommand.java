package io.qplane.adapters.agent;

import io.qplane.client.ConnectionSettings;
import io.qplane.client.cli.Exit;
import io.qplane.client.cli.ServerOptions;
import io.qplane.formats.Words;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code qplane agent run}. */
@Command(
    name = "run",
    description = "Stream the sources of an agent file to the server, until stopped.",
    footer = "%nExample: qplane agent run agent.yaml")
public final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "FILE", description = "The agent file, in YAML or JSON.")
  private Path file;

  @Option(names = "--check", description = "Only check the file, and list its sources.")
  private boolean check;

  @Mixin private ServerOptions server;

  @Override
  public Integer call() throws InterruptedException {
    AgentFile agent = AgentFile.read(file);
    ConnectionSettings settings = agent.server().map(server::settings).orElseGet(server::settings);
    if (check) {
      String sources = String.join(", ", agent.sources().keySet());
      command
          .commandLine()
          .getOut()
          .println(
              Words.printable(
                  "server: %s; buffer: %d; sources: %s"
                      .formatted(settings, agent.bufferSamples(), sources)));
    } else {
      Foreground.run(settings, agent.sources(), agent.bufferSamples());
    }
    return Exit.DONE;
  }
}
