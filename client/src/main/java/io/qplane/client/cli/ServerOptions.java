package io.qplane.client.cli;

import io.qplane.client.ConnectionSettings;
import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that talks to a server; a picocli mixin. */
public final class ServerOptions {
  private static final int AFTER_OWN_OPTIONS = 100;

  @Option(
      names = "--server",
      paramLabel = "HOST:PORT",
      order = AFTER_OWN_OPTIONS,
      description =
          "The server, or several separated by commas. Default: QPLANE_SERVER or 127.0.0.1:7570.")
  private @Nullable String server;

  @Option(
      names = "--tls",
      order = AFTER_OWN_OPTIONS,
      description = "Use TLS with the authorities that Java trusts.")
  private boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      order = AFTER_OWN_OPTIONS,
      description = "Use TLS and trust these PEM certificates. Default: QPLANE_TLS_CA.")
  private @Nullable Path ca;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      order = AFTER_OWN_OPTIONS,
      description = "Your PEM certificate, for mutual TLS. Default: QPLANE_TLS_CERT.")
  private @Nullable Path certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      order = AFTER_OWN_OPTIONS,
      description = "Its PKCS#8 PEM key. Default: QPLANE_TLS_KEY.")
  private @Nullable Path key;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      order = AFTER_OWN_OPTIONS,
      description = "A file with your bearer token. Default: the token in QPLANE_TOKEN.")
  private @Nullable Path tokenFile;

  /** Returns what the options say, and the environment where they are silent. */
  public ConnectionSettings settings() {
    return settings("127.0.0.1:7570");
  }

  /** Like {@link #settings()}, with the addresses to use where none are given. */
  public ConnectionSettings settings(String defaultAddresses) {
    ConnectionSettings settings =
        ConnectionSettings.to(
            server != null ? server : environment("QPLANE_SERVER").orElse(defaultAddresses));
    if (tls) {
      settings.tls();
    }
    file(ca, "QPLANE_TLS_CA").ifPresent(settings::tlsCa);
    Optional<Path> certificateFile = file(certificate, "QPLANE_TLS_CERT");
    Optional<Path> keyFile = file(key, "QPLANE_TLS_KEY");
    if (certificateFile.isPresent() != keyFile.isPresent()) {
      throw new InputException("mutual TLS needs both --tls-cert and --tls-key.");
    }
    certificateFile.ifPresent(file -> settings.tlsIdentity(file, keyFile.orElseThrow()));
    Optional.ofNullable(tokenFile)
        .map(TextFiles::read)
        .or(() -> environment("QPLANE_TOKEN"))
        .ifPresent(settings::token);
    return settings;
  }

  private static Optional<Path> file(@Nullable Path option, String variable) {
    return Optional.ofNullable(option).or(() -> environment(variable).map(Path::of));
  }

  private static Optional<String> environment(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isBlank());
  }
}
