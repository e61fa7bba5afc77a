package io.qplane.app;

import io.qplane.formats.InputException;
import io.qplane.server.access.Security;
import io.qplane.server.access.Tls;
import io.qplane.server.limits.Limits;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code qplane serve} for TLS, authentication and limits. */
final class ProtectionOptions {
  @Option(
      names = "--access",
      paramLabel = "FILE",
      description = "Let in only the callers in this file, which `qplane token` makes.")
  private @Nullable Path access;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Use TLS on both ports, with this PEM certificate chain.")
  private @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its PKCS#8 PEM key.")
  private @Nullable Path key;

  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description = "Accept client certificates from these PEM authorities in place of tokens.")
  private @Nullable Path clientCa;

  @Option(
      names = "--insecure",
      description = "Allow addresses beyond loopback without TLS and authentication.")
  private boolean insecure;

  @Option(
      names = "--max-solves",
      paramLabel = "N",
      description = "Allocations and submissions at once. Default: ${DEFAULT-VALUE}.")
  private int solves = Limits.DEFAULT.solves();

  @Option(
      names = "--max-watches",
      paramLabel = "N",
      description = "Open watch streams. Default: ${DEFAULT-VALUE}.")
  private int watches = Limits.DEFAULT.watches();

  @Option(
      names = "--max-jobs",
      paramLabel = "N",
      description = "Jobs that wait or run. Default: ${DEFAULT-VALUE}.")
  private int jobs = Limits.DEFAULT.jobs();

  @Option(
      names = "--max-rate",
      paramLabel = "N",
      description = "Calls of one kind a second from one caller. Default: ${DEFAULT-VALUE}.")
  private int rate = Limits.DEFAULT.rate();

  Security.Setup security() {
    if ((certificate == null) != (key == null)) {
      throw new InputException("TLS needs both --tls-cert and --tls-key.");
    }
    if (clientCa != null && certificate == null) {
      throw new InputException("--tls-client-ca needs TLS. Give --tls-cert and --tls-key.");
    }
    Optional<Tls.Files> tls =
        certificate == null || key == null
            ? Optional.empty()
            : Optional.of(new Tls.Files(certificate, key, Optional.ofNullable(clientCa)));
    return new Security.Setup(tls, Optional.ofNullable(access), insecure);
  }

  Limits limits() {
    return new Limits(
        positive("--max-solves", solves),
        positive("--max-watches", watches),
        positive("--max-jobs", jobs),
        positive("--max-rate", rate),
        Limits.DEFAULT.heapBytes());
  }

  private static int positive(String option, int value) {
    if (value < 1) {
      throw new InputException(option + " must be at least 1.");
    }
    return value;
  }
}
