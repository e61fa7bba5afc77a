package io.qplane.client.cli;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocateResponse;
import io.qplane.v1.Placement;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code solve} and {@code allocate} share; a picocli mixin. */
public final class PlanOptions {
  @Option(
      names = "--deadline",
      paramLabel = "TIME",
      description = "How long each search may take. Default: 100ms.")
  private Duration deadline = Duration.ofMillis(100);

  @Option(
      names = "--allocator",
      paramLabel = "NAME",
      description = "A baseline to use instead of the default allocator: greedy or paper-milp.")
  private String allocator = "";

  @Mixin private ObjectiveOption objective;

  @Option(
      names = "--emit",
      paramLabel = "DIR",
      description = "Write the distributed program of each OpenQASM circuit into this folder.")
  private @Nullable Path folder;

  private final Set<String> emitted = new HashSet<>();

  public Duration deadline() {
    return deadline;
  }

  public String allocator() {
    return allocator;
  }

  /** Returns the request for a batch. A folder that cannot be used fails here, before any lease. */
  public AllocateRequest.Builder request(AllocateRequest batch) {
    if (folder != null) {
      if (Files.exists(folder) && !(Files.isDirectory(folder) && Files.isWritable(folder))) {
        throw new InputException("--emit " + folder + ": this is not a folder to write to.");
      }
      try {
        Files.createDirectories(folder);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return batch.toBuilder()
        .setSolveDeadline(Messages.duration(deadline))
        .setAllocator(allocator)
        .setObjective(objective.objective())
        .setEmitPrograms(folder != null);
  }

  /** Writes the programs of a plan to files, and names each file on standard error. */
  public void emit(AllocateResponse plan, Output output) {
    for (Placement placement : plan.getPlacementsList()) {
      if (folder != null && !placement.getProgram().isEmpty()) {
        Path file = folder.resolve(unusedName(placement.getCircuitId()));
        try {
          Files.writeString(file, placement.getProgram());
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
        output.note("Wrote circuit " + Words.quote(placement.getCircuitId()) + " to " + file);
      }
    }
  }

  /** An id is no path, and the ending keeps a program from replacing its own source. */
  private String unusedName(String circuitId) {
    String stem = circuitId.replaceAll("[^\\w.-]|^[.-]", "_");
    String name = stem;
    for (int copy = 2; !emitted.add(name.toLowerCase(Locale.ROOT)); copy++) {
      name = stem + "-" + copy;
    }
    return name + ".distributed.qasm";
  }
}
