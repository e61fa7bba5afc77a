package io.qplane.client.cli;

import io.qplane.v1.Objective;
import picocli.CommandLine.Option;

/** The {@code --objective} option; a picocli mixin. */
final class ObjectiveOption {
  private enum Choice {
    EBITS,
    CONNECTIVITY
  }

  @Option(
      names = "--objective",
      paramLabel = "NAME",
      description =
          "What the cost counts: ebits (the default; where gates are known) or connectivity.")
  private Choice choice = Choice.EBITS;

  Objective objective() {
    return switch (choice) {
      case EBITS -> Objective.OBJECTIVE_EBITS;
      case CONNECTIVITY -> Objective.OBJECTIVE_CONNECTIVITY;
    };
  }
}
