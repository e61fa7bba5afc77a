package io.qplane.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.testing.Needs;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs what is in examples/ against a real server process. */
class ExamplesTest {
  private static final Path GHZ = Qplane.example("circuits/ghz_24.qasm");

  private static ServerProcess server;

  @BeforeAll
  static void start(@TempDir Path data) {
    server = ServerProcess.start(Qplane.example("farm.yaml"), data);
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void batchFitsTheFarm() {
    String out =
        server
            .run("allocate", "--dry-run", "--deadline=2s", Qplane.example("batch.yaml"))
            .succeeded()
            .out();
    assertThat(out).startsWith("batch: placed 4 of 4");
  }

  @Test
  void javaController_allocatesAndRunsAJob() {
    List<Object> command = Qplane.java(List.of());
    command.addAll(List.of(Qplane.example("Controller.java"), server.address(), GHZ));
    String out = Child.run(Map.of(), command).succeeded().out();

    assertThat(qubitsIn(out)).isEqualTo(2 * 24);
    assertThat(out).endsWith("job SUCCEEDED");
    assertThat(server.run("lease", "list", "--json").objects()).isEmpty();
  }

  @Test
  void pythonController_generatedFromTheProtoFilesAlone_streamsAndAllocates(@TempDir Path generated)
      throws IOException {
    Path python = pythonWithGrpc();
    Path protos = Needs.projectRoot().resolve("proto/src/main/proto");
    List<Object> protoc =
        new ArrayList<>(List.of(python, "-m", "grpc_tools.protoc", "-I" + protos));
    protoc.addAll(List.of("--python_out=" + generated, "--grpc_python_out=" + generated));
    try (Stream<Path> files = Files.list(protos.resolve("qplane/v1"))) {
      files.forEach(protoc::add);
    }
    Child.run(Map.of(), protoc).succeeded();

    String out =
        Child.run(
                Map.of("PYTHONPATH", generated.toString(), "no_proxy", "127.0.0.1"),
                List.of(python, Qplane.example("controller.py"), server.address(), GHZ))
            .succeeded()
            .out();

    assertThat(out).contains("batch 3: 10 samples accepted").endsWith("lease RELEASED");
    assertThat(qubitsIn(out)).isEqualTo(24);
    assertThat(server.run("status").out()).containsPattern("q0 +q1 .* 450ns \\(measured\\)");
  }

  /** Debian's packages serve its own Python, which need not be the first on the PATH. */
  private static Path pythonWithGrpc() {
    Optional<Path> python =
        Stream.of(Path.of("/usr/bin/python3"), Needs.program("python3"))
            .filter(Files::isExecutable)
            .filter(
                p -> Child.run(Map.of(), List.of(p, "-c", "import grpc, grpc_tools")).code() == 0)
            .findFirst();
    Needs.that(python.isPresent(), "Python with grpcio and grpcio-tools");
    return python.orElseThrow();
  }

  private static int qubitsIn(String output) {
    return Pattern.compile("(\\d+) qubits on q")
        .matcher(output)
        .results()
        .mapToInt(match -> Integer.parseInt(match.group(1)))
        .sum();
  }
}
