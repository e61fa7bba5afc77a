package io.qplane.client.cli;

import io.qplane.v1.AllocateRequest;
import io.qplane.v1.Circuit;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a batch file can say of a circuit and an OpenQASM file cannot; a picocli mixin. */
final class CircuitOptions {
  @Option(
      names = "--priority",
      paramLabel = "N",
      description = "The priority of every circuit; higher wins. Default: the file's, or 0.")
  private @Nullable Integer priority;

  @Option(
      names = "--max-partitions",
      paramLabel = "N",
      description = "The most QPUs that each circuit may span. Default: the file's, or no limit.")
  private @Nullable Integer maxPartitions;

  /** Reads a batch or OpenQASM file and applies the options to its circuits. */
  AllocateRequest read(Path file) {
    AllocateRequest.Builder request = BatchInput.read(file).toBuilder();
    for (Circuit.Builder circuit : request.getCircuitsBuilderList()) {
      if (priority != null) {
        circuit.setPriority(priority);
      }
      if (maxPartitions != null) {
        circuit.setMaxPartitions(maxPartitions);
      }
    }
    return request.build();
  }
}
