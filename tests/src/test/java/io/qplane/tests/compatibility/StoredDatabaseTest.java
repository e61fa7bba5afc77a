package io.qplane.tests.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.hash.Hashing;
import io.qplane.server.ServerConfig;
import io.qplane.testing.Needs;
import io.qplane.tests.harness.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens a database of each schema version. docs/compatibility.md says how to record one. */
class StoredDatabaseTest {
  private static final Path MIGRATIONS =
      Needs.projectRoot().resolve("server/src/main/resources/io/qplane/server/store/migrations");

  @BeforeAll
  static void recordIfAsked(@TempDir Path data) throws IOException, SQLException {
    if (Recordings.wanted()) {
      List<String> versions = schemaVersions();
      String newest = versions.get(versions.size() - 1);
      Recorder.record(Recordings.FOLDER.resolve(newest), migrationHashes(), data);
    }
  }

  @Test
  void everySchemaVersionHasAStoredDatabase() throws IOException {
    assertThat(storedVersions())
        .as("the stored databases; see docs/compatibility.md")
        .containsExactlyInAnyOrderElementsOf(schemaVersions());
  }

  @ParameterizedTest
  @MethodSource("storedVersions")
  void migrationsThatHaveRunAreUnchanged(String version) throws IOException {
    Map<String, String> stored = new TreeMap<>();
    answers(version)
        .path("migrations")
        .forEachEntry((file, hash) -> stored.put(file, hash.asText()));

    assertThat(stored).isNotEmpty();
    assertThat(migrationHashes())
        .as("add a migration; do not edit one that has run")
        .containsAllEntriesOf(stored);
  }

  @ParameterizedTest
  @MethodSource("storedVersions")
  void serverOnTheStoredDatabase_answersAsTheOneThatWroteIt(String version, @TempDir Path data)
      throws IOException {
    Files.copy(Recordings.FOLDER.resolve(version).resolve("qplane.db"), data.resolve("qplane.db"));
    JsonNode calls = answers(version).path("calls");
    assertThat(calls).isNotEmpty();

    try (FrozenServer server = new FrozenServer(new ServerConfig(data))) {
      for (JsonNode call : calls) {
        String method = call.path("method").asText();
        JsonNode recorded = call.path("responses");
        assertHolds(method, server.call(method, call.path("request"), recorded.size()), recorded);
      }
    }
  }

  /** Checks equality, but for fields that the API has gained since. */
  private static void assertHolds(String place, JsonNode actual, JsonNode recorded) {
    if (recorded.isObject() && actual.isObject()) {
      recorded.forEachEntry(
          (field, value) -> assertHolds(place + "." + field, actual.path(field), value));
    } else if (recorded.isArray() && actual.isArray() && actual.size() == recorded.size()) {
      for (int i = 0; i < recorded.size(); i++) {
        assertHolds(place + "[" + i + "]", actual.get(i), recorded.get(i));
      }
    } else {
      assertThat(actual.toString()).as(place).isEqualTo(recorded.toString());
    }
  }

  private static JsonNode answers(String version) throws IOException {
    return Result.parse(
        Files.readString(Recordings.FOLDER.resolve(version).resolve("answers.json")));
  }

  private static List<String> storedVersions() throws IOException {
    return names(Recordings.FOLDER).stream().filter(name -> name.startsWith("V")).toList();
  }

  /** Returns V1, V2 and so on, oldest first. */
  private static List<String> schemaVersions() throws IOException {
    return names(MIGRATIONS).stream()
        .map(file -> file.replaceAll("__.*", ""))
        .sorted(Comparator.comparingInt(version -> Integer.parseInt(version.substring(1))))
        .toList();
  }

  private static Map<String, String> migrationHashes() throws IOException {
    Map<String, String> hashes = new TreeMap<>();
    for (String file : names(MIGRATIONS)) {
      String text = Files.readString(MIGRATIONS.resolve(file)).replace("\r\n", "\n");
      hashes.put(file, Hashing.sha256().hashString(text, UTF_8).toString());
    }
    return hashes;
  }

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }
}
