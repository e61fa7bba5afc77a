package io.qplane.app;

import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import io.qplane.server.ServerConfig;
import io.qplane.server.store.PostgresUrl;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where {@code qplane serve} keeps its state. */
final class StoreOptions {
  private static final Path DEFAULT_DATA = Path.of("qplane-data");

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The folder for the state, in SQLite; made if need be. Default: qplane-data.")
  private @Nullable Path data;

  @Option(
      names = "--store",
      paramLabel = "URL",
      description =
          "Keep the state in PostgreSQL instead, as in jdbc:postgresql://db/qplane?user=qplane. Of"
              + " the servers that share it, one is active and the others stand by.")
  private @Nullable String store;

  @Option(
      names = "--store-password-file",
      paramLabel = "FILE",
      description = "A file with the database's password. Default: QPLANE_STORE_PASSWORD.")
  private @Nullable Path passwordFile;

  @Option(
      names = "--failover-after",
      paramLabel = "TIME",
      description = "How long this server may be silent before a standby takes over. Default: 3s.")
  private @Nullable Duration failoverAfter;

  ServerConfig config() {
    if (store == null) {
      return sqlite();
    }
    if (data != null) {
      throw new InputException("give --data or --store, not both: the state is kept in one place.");
    }
    PostgresUrl url = PostgresUrl.parse(store);
    ServerConfig config =
        new ServerConfig(DEFAULT_DATA).store(password().map(url::withPassword).orElse(url));
    if (failoverAfter == null) {
      return config;
    }
    if (failoverAfter.toSeconds() < 1 || failoverAfter.compareTo(Duration.ofHours(1)) > 0) {
      throw new InputException("--failover-after must be from 1s to 1h.");
    }
    return config.failoverAfter(failoverAfter);
  }

  private ServerConfig sqlite() {
    if (passwordFile != null || failoverAfter != null) {
      throw new InputException("--store-password-file and --failover-after need --store.");
    }
    if (data != null && data.toString().matches("(?s)(jdbc|postgres|postgresql):.*")) {
      throw new InputException("--data takes a folder. Give a database's URL with --store.");
    }
    return new ServerConfig(data == null ? DEFAULT_DATA : data);
  }

  private Optional<String> password() {
    if (passwordFile == null) {
      return Optional.ofNullable(System.getenv("QPLANE_STORE_PASSWORD"))
          .filter(password -> !password.isEmpty());
    }
    var lines = TextFiles.read(passwordFile).lines().filter(line -> !line.isBlank()).toList();
    if (lines.size() != 1) {
      throw new InputException(passwordFile + ": this file must hold the password, on one line.");
    }
    return Optional.of(lines.get(0));
  }
}
