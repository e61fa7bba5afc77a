package io.qplane.core.allocation.scip;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qplane.formats.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JscipoptAbsentTest {
  @TempDir private Path folder;

  @Test
  void saysWhichFileIsMissingOrWrong() throws IOException {
    assertRefused("JSCIPOpt is not installed in " + folder + ": there is no scip.jar");

    Files.createFile(folder.resolve("scip.jar"));
    assertRefused("there is no " + System.mapLibraryName("jscip"));

    Files.createFile(folder.resolve(System.mapLibraryName("jscip")));
    assertRefused("scip.jar has no class jscip.Scip");
  }

  private void assertRefused(String message) {
    assertThatThrownBy(() -> new Jscipopt(folder))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
