package io.qplane.tests.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import io.qplane.testing.Needs;
import io.qplane.tests.harness.Qplane;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Gives each file in examples/ to the command that it is for. A file without a use fails. */
class ExampleFilesTest {
  private static final Path FOLDER = Qplane.example("");
  private static final Path FARM = Qplane.example("farm.yaml");

  @ParameterizedTest
  @MethodSource("files")
  void isUsed(String name) {
    Path file = Qplane.example(name);
    switch (name.replaceAll("/.*", "/")) {
      case "circuits/" -> run("circuit", file);
      case "farm.yaml", "batch.yaml" ->
          run("solve", "--farm", FARM, "--batch", Qplane.example("batch.yaml"));
      case "workload.yaml" ->
          run("simulate", "--farm", FARM, "--workload", file, "--jobs=10", "--load=50");
      // Its sources are a lab's devices, so it is only read.
      case "agent.yaml" ->
          isNamedIn(
              "hardware-adapters/src/test/java/io/qplane/adapters/agent/AgentFileTest.java", name);
      case "Controller.java", "controller.py" ->
          isNamedIn("tests/src/test/java/io/qplane/tests/ExamplesTest.java", name);
      case "alerts.yml" ->
          isNamedIn("server/src/test/java/io/qplane/server/MetricsTest.java", name);
      case "maven/" -> isNamedIn(".ci/newcomer", "examples/maven");
      default -> fail("no test uses examples/" + name);
    }
  }

  private static void run(Object... args) {
    assertThat(Qplane.run(args).succeeded().out()).isNotBlank();
  }

  private static void isNamedIn(String test, String name) {
    assertThat(Needs.projectRoot().resolve(test)).content().contains(name);
  }

  private static List<String> files() throws IOException {
    try (Stream<Path> files = Files.walk(FOLDER)) {
      return files
          .filter(Files::isRegularFile)
          .map(file -> FOLDER.relativize(file).toString())
          .filter(name -> !name.matches("(.*/)?(\\.|target/|__pycache__/).*"))
          .toList();
    }
  }
}
