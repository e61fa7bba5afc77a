package io.qplane.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.testing.Needs;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The launcher in a made-up checkout, whose stand-in for Maven points at the classes under test.
 */
class LauncherTest {
  @TempDir Path folder;
  private Path source;

  @BeforeEach
  void makeACheckout() throws IOException {
    Needs.program("bash");
    Path root = folder.resolve("my checkout");
    source = Files.createDirectories(root.resolve("app/src/main"));
    Files.createFile(root.resolve("pom.xml"));
    Files.createFile(root.resolve("app/pom.xml"));
    Files.copy(
        Needs.projectRoot().resolve("qplane"),
        root.resolve("qplane"),
        StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(folder.resolve("qplane"), root.resolve("qplane"));
    Path maven =
        Files.writeString(
            folder.resolve("mvn"),
            "#!/bin/sh\necho noise; mkdir -p app/target; printf %s \"$BUILT\" > app/target/classpath\n");
    Files.setPosixFilePermissions(maven, PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void buildsOnFirstUseAndAfterAChange_andKeepsStandardOutputClean() throws IOException {
    Result first = launch("--version").succeeded();
    assertThat(first.out()).matches("qplane [\\d.]+");
    assertThat(first.err()).contains("Building");
    assertThat(launch("--version").succeeded().err()).isEmpty();

    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(launch("--version").succeeded().err()).contains("Building");
  }

  @Test
  void argumentsBeyondAscii_surviveTheCLocale() {
    assertThat(launch("solve \"$(printf '\\302\\265 1.json')\"").exitedWith(2).err())
        .contains("µ 1.json: no such file");
  }

  private Result launch(String arguments) {
    Map<String, String> environment =
        Map.of(
            "PATH",
            folder + ":" + System.getenv("PATH"),
            "JAVA_HOME",
            System.getProperty("java.home"),
            "BUILT",
            System.getProperty("java.class.path"),
            "LC_ALL",
            "C");
    return Child.run(environment, List.of("sh", "-c", "qplane " + arguments));
  }
}
