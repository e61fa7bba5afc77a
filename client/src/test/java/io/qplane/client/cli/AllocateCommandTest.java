package io.qplane.client.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.qplane.client.FakeServer;
import io.qplane.v1.AllocateRequest;
import io.qplane.v1.AllocateResponse;
import io.qplane.v1.AllocationServiceGrpc;
import io.qplane.v1.Circuit;
import io.qplane.v1.Objective;
import io.qplane.v1.Unplaced;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class AllocateCommandTest {
  @TempDir Path folder;
  private final FakeServer server = new FakeServer();
  private final List<AllocateRequest> requests = new CopyOnWriteArrayList<>();
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @BeforeEach
  void serve() {
    server.on(AllocationServiceGrpc.getAllocateMethod(), this::answer);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void optionsReachTheRequest_andEachFileGetsItsOwnKey() throws IOException {
    Path batch = file("b", "max_cost: 2\ncircuits: [{id: c, width: 3, connectivity: 1.5}]");
    int code =
        allocate(
            batch,
            file("ghz.qasm", "OPENQASM 2.0;"),
            "--deadline=1.5s",
            "--lease=2min",
            "--objective=Connectivity",
            "--priority=7",
            "--idempotency-key=k");

    assertThat(code).as(err.toString()).isZero();
    assertThat(requests).extracting(AllocateRequest::getIdempotencyKey).containsExactly("k", "k#2");
    AllocateRequest first = requests.get(0);
    assertThat(Messages.millis(first.getSolveDeadline())).isEqualTo(1500);
    assertThat(first.getLeaseDuration().getSeconds()).isEqualTo(120);
    assertThat(first.getObjective()).isEqualTo(Objective.OBJECTIVE_CONNECTIVITY);
    assertThat(first.getMaxCost()).isEqualTo(2);
    assertThat(first.getCircuits(0).getSummary().getConnectivity()).isEqualTo(1.5);
    assertThat(requests.get(1).getCircuitsList())
        .containsExactly(
            Circuit.newBuilder().setId("ghz").setQasm("OPENQASM 2.0;").setPriority(7).build());
  }

  @Test
  void badInputs_getTheirErrors_andTheRestAreAnswered() throws IOException {
    Path invalid = file("invalid.qasm", "x");
    int code =
        allocate("--json", "@missing", invalid, file("wide.qasm", "x"), file("ok.qasm", "x"));

    assertThat(code).isEqualTo(2);
    assertThat(out.toString().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("\"error\":\"@missing: no such file.\""),
            line -> assertThat(line).contains("\"error\":\"" + invalid + ": 1:1: bad gate\""),
            line -> assertThat(line).contains("\"reason\":\"never_fits\""),
            line -> assertThat(line).startsWith("{\"name\":\"ok\""));
  }

  @Test
  void unplacedCircuit_exitsWith3() throws IOException {
    assertThat(allocate(file("wide.qasm", "x"))).isEqualTo(3);
    assertThat(out.toString()).contains("Not placed: wide (never fits)");
  }

  @Test
  void emit_keepsProgramsInsideTheFolderAndApart() throws IOException {
    file("c.qasm", "x");
    Path batch = file("b.yaml", "circuits: [{id: ../c, qasm: c.qasm}, {id: _._c, qasm: c.qasm}]");
    Path programs = folder.resolve("out");

    assertThat(allocate(batch, "--emit", programs)).isZero();
    assertThat(programs.resolve("_._c.distributed.qasm")).hasContent("program of ../c");
    assertThat(programs.resolve("_._c-2.distributed.qasm")).hasContent("program of _._c");
  }

  @Test
  void emitIntoAFile_leasesNothing() throws IOException {
    Path circuit = file("c.qasm", "x");
    assertThat(allocate(circuit, "--emit", circuit)).isEqualTo(2);
    assertThat(requests).isEmpty();
  }

  @Test
  void durationWithoutAUnit_isWrongUsage() {
    assertThat(allocate("c.qasm", "--lease", "60")).isEqualTo(2);
    assertThat(err.toString()).contains("--lease", "\"60\" has no unit. Write, for example, 60s.");
  }

  private AllocateResponse answer(AllocateRequest request) {
    requests.add(request);
    AllocateResponse.Builder plan = AllocateResponse.newBuilder();
    for (Circuit circuit : request.getCircuitsList()) {
      String id = circuit.getId();
      switch (id) {
        case "invalid" ->
            throw Status.INVALID_ARGUMENT.withDescription("1:1: bad gate").asRuntimeException();
        case "wide" ->
            plan.addUnplacedBuilder().setCircuitId(id).setReason(Unplaced.Reason.NEVER_FITS);
        default -> plan.addPlacementsBuilder().setCircuitId(id).setProgram("program of " + id);
      }
    }
    return plan.build();
  }

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private int allocate(Object... args) {
    Stream<Object> all =
        Stream.concat(Stream.of(args), Stream.of("--timeout=1min", "--server", server.address()));
    return Cli.run(
        new CommandLine(new AllocateCommand()),
        new PrintWriter(out),
        new PrintWriter(err),
        all.map(Object::toString).toArray(String[]::new));
  }
}
