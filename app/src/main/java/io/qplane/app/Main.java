package io.qplane.app;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of {@code qplane}. */
@Command(
    name = "qplane",
    description = "The control plane of a quantum farm.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = {
      CommandLine.HelpCommand.class,
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new Main()).execute(args));
  }
}
