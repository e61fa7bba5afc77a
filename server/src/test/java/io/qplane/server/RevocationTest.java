package io.qplane.server;

import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static io.grpc.Status.Code.UNAVAILABLE;
import static io.qplane.server.Fixtures.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.server.access.AccessFile;
import io.qplane.server.access.Caller;
import io.qplane.server.access.Role;
import io.qplane.server.access.Scope;
import io.qplane.v1.FarmServiceGrpc;
import io.qplane.v1.GetFarmRequest;
import io.qplane.v1.ReportRequest;
import io.qplane.v1.TelemetryServiceGrpc;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RevocationTest {
  @Test
  void changeOfTheFile_endsTheOpenStreamsOfThoseItConcerns(@TempDir Path folder) throws Exception {
    try (SecuredServer server = new SecuredServer(folder)) {
      RawCall revoked = watch(server, "viewer");
      RawCall demoted = watch(server, "operator");
      RawCall untouched = watch(server, "controller");
      var report = TelemetryServiceGrpc.newBlockingV2Stub(server.as("agent")).report();
      report.write(ReportRequest.getDefaultInstance());
      assertThat(report.read()).isNotNull();

      AccessFile.change(server.accessFile, roster -> roster.without("viewer").without("agent"));
      server.add(Caller.of("operator", Role.VIEWER, Scope.NOTHING));

      assertThat(revoked.end().getCode()).isEqualTo(UNAUTHENTICATED);
      assertThat(demoted.end().getCode()).isEqualTo(UNAVAILABLE);
      assertFails(UNAUTHENTICATED, "unknown or revoked", report::read);
      assertThat(untouched.outcome().isOk()).isTrue();
      assertFails(
          UNAUTHENTICATED,
          "unknown or revoked",
          () ->
              FarmServiceGrpc.newBlockingStub(server.as("viewer"))
                  .getFarm(GetFarmRequest.getDefaultInstance()));
      RawCall change = new RawCall(server.as("operator"), FarmServiceGrpc.getChangeFarmMethod());
      assertThat(change.end().getCode()).isEqualTo(PERMISSION_DENIED);
    }
  }

  private static RawCall watch(SecuredServer server, String caller) {
    RawCall call = new RawCall(server.as(caller), FarmServiceGrpc.getWatchFarmMethod());
    assertThat(call.send(new byte[0]).outcome().isOk()).isTrue();
    return call;
  }
}
