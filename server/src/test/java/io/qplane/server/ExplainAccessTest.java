package io.qplane.server;

import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.qplane.server.Fixtures.assertFails;
import static io.qplane.server.Fixtures.job;
import static io.qplane.server.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.v1.AllocationServiceGrpc;
import io.qplane.v1.ExplainRequest;
import io.qplane.v1.ExplainServiceGrpc;
import io.qplane.v1.JobServiceGrpc;
import io.qplane.v1.SubmitJobsRequest;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExplainAccessTest {
  @Test
  void controller_learnsOnlyOfItsOwnLeasesAndJobs(@TempDir Path folder) throws IOException {
    try (SecuredServer server = new SecuredServer(folder)) {
      String theirLease =
          AllocationServiceGrpc.newBlockingStub(server.as("other"))
              .allocate(request(30).build())
              .getPlacements(0)
              .getLeaseId();
      submit(server, "other", "secret");
      submit(server, "controller", "mine");
      var controller = ExplainServiceGrpc.newBlockingStub(server.as("controller"));
      var viewer = ExplainServiceGrpc.newBlockingStub(server.as("viewer"));
      ExplainRequest mine = ExplainRequest.newBuilder().setJobId("mine").build();

      assertThat(viewer.explain(mine).toString()).contains(theirLease, "c0", "secret");
      assertThat(controller.explain(mine).toString())
          .contains("is held by 1 lease", "1 job is ahead")
          .doesNotContain(theirLease, "c0", "secret");
      assertFails(
          PERMISSION_DENIED,
          "does not belong to controller",
          () -> controller.explain(ExplainRequest.newBuilder().setLeaseId(theirLease).build()));
      assertFails(
          PERMISSION_DENIED,
          "does not belong to controller",
          () -> controller.explain(ExplainRequest.newBuilder().setJobId("secret").build()));
    }
  }

  private static void submit(SecuredServer server, String caller, String id) {
    JobServiceGrpc.newBlockingStub(server.as(caller))
        .submitJobs(SubmitJobsRequest.newBuilder().addJobs(job(id, 20)).build());
  }
}
