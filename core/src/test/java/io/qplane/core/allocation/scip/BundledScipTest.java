package io.qplane.core.allocation.scip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class BundledScipTest extends ScipContract {
  @TempDir private Path temporary;
  @TempDir private Path cache;

  @Override
  ScipBinding binding() {
    return new BundledScip();
  }

  @Override
  List<String> processArguments() {
    return List.of();
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void killedProcessLeavesNoTemporaryFilesAndADamagedCacheIsMended() throws Exception {
    solveAndKill(cache);
    Path library = cachedLibrary();
    byte[] intact = Files.readAllBytes(library);
    try (FileChannel file = FileChannel.open(library, StandardOpenOption.WRITE)) {
      file.write(ByteBuffer.allocate(4096));
    }

    solveAndKill(cache);

    assertThat(library).hasBinaryContent(intact);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void worksAndLeavesNothingWhereThereIsNoCache() throws Exception {
    solveAndKill(Files.createFile(cache.resolve("not-a-folder")));

    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void refusesASettingThatScipCannotTake() {
    Milp milp = new Models.Knapsack(1).milp();
    milp.set("limits/nodes = many");

    assertThatIllegalStateException().isThrownBy(() -> solve(milp));
  }

  private void solveAndKill(Path cacheHome) throws Exception {
    Process process = SolvingProcess.start(temporary, cacheHome, List.of());
    try (BufferedReader output = process.inputReader(UTF_8)) {
      assertThat(output.readLine()).isEqualTo(SolvingProcess.SOLVING);
    } finally {
      process.destroyForcibly().waitFor();
    }
  }

  private Path cachedLibrary() throws IOException {
    try (Stream<Path> files = Files.walk(cache)) {
      return files.filter(f -> f.endsWith(System.mapLibraryName("jniortools"))).findAny().get();
    }
  }
}
