package io.qplane.app;

import java.io.PrintWriter;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code qplane completion}. */
@Command(
    name = "completion",
    description = "Print a script for Tab completion in bash and zsh.",
    footer = {"", "Example: source <(qplane completion)"})
final class CompletionCommand implements Runnable {
  @Spec private CommandSpec command;

  @Override
  public void run() {
    PrintWriter out = command.commandLine().getOut();
    out.print(AutoComplete.bash("qplane", command.root().commandLine()));
    out.flush();
  }
}
