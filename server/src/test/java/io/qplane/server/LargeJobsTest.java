package io.qplane.server;

import static io.qplane.server.Fixtures.job;
import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.server.limits.Limits;
import io.qplane.v1.FinishJobRequest;
import io.qplane.v1.GetJobRequest;
import io.qplane.v1.Job;
import io.qplane.v1.JobSpec;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a server that takes its heap to be 32 MiB. */
class LargeJobsTest {
  private static final String WORDY_GATE =
      "U(0.12345678901234, 0.23456789012345, 0.34567890123456) q[0];";

  private TestServer server;

  @BeforeEach
  void start(@TempDir Path data) {
    server = new TestServer(Fixtures.line(3, 10, 5), data, config -> config.limits(heap(32)));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void batchThatExceedsTheMemory_isHalved_andAllItsJobsGetTheirPrograms() {
    server.submit(job("first", 1));
    server.await("first", Job.State.RUNNING);
    List<String> ids = List.of("a", "b", "c", "d");
    ids.forEach(id -> server.submit(loop(id, 20_000, WORDY_GATE).addDependsOn("first")));
    int before = server.store.commits.get();
    finish("first");

    for (String id : ids) {
      server.await(id, Job.State.RUNNING);
      assertThat(get(id).getPlacement().getProgram().length()).isGreaterThan(1 << 20);
    }
    assertThat(server.store.commits.get() - before)
        .as("the finish, and several batches")
        .isGreaterThan(2);
  }

  @Test
  void jobThatExceedsTheMemoryAlone_fails_andTheNextRuns() {
    server.config.limits(heap(512));
    server.restart();
    server.submit(job("first", 1));
    server.await("first", Job.State.RUNNING);
    server.submit(
        loop("huge", 150_000, "cx q[0], q[1];").addDependsOn("first"),
        job("next", 1).addDependsOn("first"));
    server.config.limits(heap(32));
    server.restart();
    finish("first");

    assertThat(server.await("huge", Job.State.FAILED).getDetail()).contains("16 MiB of memory");
    assertThat(server.await("next", Job.State.RUNNING).hasPlacement()).isTrue();
  }

  @Test
  void jobWhoseProgramCannotBeWritten_failsWithoutStarting() {
    server.config.limits(heap(2048));
    server.restart();
    server.submit(loop("wordy", 1_200_000, WORDY_GATE));

    Job failed = server.await("wordy", Job.State.FAILED);
    assertThat(failed.getDetail()).contains("the program cannot be written");
    assertThat(failed.hasPlacement()).isFalse();
  }

  @Test
  void circuitThatWasAccepted_canBeFetched() {
    JobSpec.Builder job = loop("long", 1, "cx q[0], q[1]; /*" + " ".repeat(3 << 20) + "*/");
    server.submit(job);
    server.await("long", Job.State.RUNNING);

    assertThat(get("long").getCircuit().equals(job.getCircuit())).isTrue();
  }

  private static Limits heap(long mebibytes) {
    return new Limits(4, 64, 100, 1_000, mebibytes << 20);
  }

  private static JobSpec.Builder loop(String id, int rounds, String body) {
    JobSpec.Builder job = job(id, 2).setEmitProgram(true);
    job.getCircuitBuilder()
        .setQasm(
            "OPENQASM 3; include \"stdgates.inc\"; qubit[2] q; for int i in [1:%d] { %s }"
                .formatted(rounds, body));
    return job;
  }

  private Job get(String id) {
    return server.jobs().getJob(GetJobRequest.newBuilder().setId(id).build());
  }

  private void finish(String id) {
    Job unused = server.jobs().finishJob(FinishJobRequest.newBuilder().setId(id).build());
  }
}
