package io.qplane.adapters.input;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qplane.adapters.Collector;
import io.qplane.adapters.LineReader;
import io.qplane.adapters.Sink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FollowedFileTest {
  private final List<String> lines = new ArrayList<>();
  private final List<String> previewed = new ArrayList<>();
  private final Collector sink = new Collector();
  private Path log;
  private FollowedFile followed;

  @BeforeEach
  void name(@TempDir Path folder) {
    log = folder.resolve("log");
  }

  @AfterEach
  void close() throws IOException {
    followed.close();
  }

  private void follow(boolean fromStart) throws IOException {
    LineReader reader =
        new LineReader() {
          @Override
          public void read(String line, Sink unused) {
            lines.add(line);
          }

          @Override
          public void preview(String line) {
            previewed.add(line);
          }
        };
    followed = new FollowedFile(log, fromStart, () -> new LineDecoder("log", reader));
    followed.poll(sink);
  }

  private void append(Path file, String text) throws IOException {
    Files.writeString(file, text, CREATE, APPEND);
    followed.poll(sink);
  }

  @Test
  void aRestartedAgentRepeatsNoOldLine_butFinishesAHalfWrittenOne() throws IOException {
    Files.writeString(log, "header\n" + "old\n".repeat(100_000) + "ha");
    follow(false);
    assertThat(lines).isEmpty();

    append(log, "lf\nnew\n");

    assertThat(lines).containsExactly("half", "new");
    assertThat(previewed).startsWith("header");
    assertThat(sink.skipped).singleElement().asString().contains("from: start");
  }

  @Test
  void fromStartReplays() throws IOException {
    Files.writeString(log, "old 1\nold 2\n");
    follow(true);
    assertThat(lines).containsExactly("old 1", "old 2");
  }

  @Test
  void aFileThatAppearsLaterIsReadInFull() throws IOException {
    assertThatThrownBy(() -> follow(false)).isInstanceOf(NoSuchFileException.class);
    append(log, "first\n");
    assertThat(lines).containsExactly("first");
  }

  @Test
  void rotationLosesNothingThatStillGoesToTheOldFile() throws IOException {
    Files.writeString(log, "line 1\n");
    follow(true);
    Path rotated = Files.move(log, log.resolveSibling("log.1"));
    append(rotated, "line 2\n");
    append(log, "");
    Files.writeString(rotated, "line 3\nline", APPEND);
    append(log, "line 4\n");

    assertThat(lines).containsExactly("line 1", "line 2", "line 3", "line 4");
    assertThat(sink.unreadable).containsExactly("log: the input broke off in the line \"line\".");
  }

  @Test
  void truncationIsSeenAlsoWhenTheFileHasGrownBack() throws IOException {
    Files.writeString(log, "line 1\n");
    follow(true);
    Files.writeString(log, "line 2\nline 3\n");
    followed.poll(sink);
    Files.writeString(log, "");
    followed.poll(sink);
    append(log, "\0".repeat(14) + "line 4\n");

    assertThat(lines).containsExactly("line 1", "line 2", "line 3", "line 4");
  }

  @Test
  void aFileSavedAnewOrReopenedGivesOnlyWhatWasAdded() throws IOException {
    Files.writeString(log, "line 1\n");
    follow(true);
    Files.move(
        Files.writeString(log.resolveSibling("new"), "line 1\nline 2\n"), log, REPLACE_EXISTING);
    followed.poll(sink);
    followed.close();
    append(log, "line 3\n");

    assertThat(lines).containsExactly("line 1", "line 2", "line 3");
  }

  @Test
  void textMayArriveByteByByteInAnyEncoding() throws IOException {
    for (byte[] text :
        List.of("5 µs\r\n6\r7\n".getBytes(UTF_8), "5 µs\r\n6\r7\n".getBytes(UTF_16))) {
      lines.clear();
      Files.writeString(log, "");
      follow(false);
      for (byte b : text) {
        Files.write(log, new byte[] {b}, APPEND);
        followed.poll(sink);
      }
      followed.close();
      assertThat(lines).containsExactly("5 µs", "6", "7");
    }
  }

  @Test
  void anEndlessLineIsCountedOnce() throws IOException {
    Files.writeString(log, "x".repeat(3_000_000) + "\nnext\n");
    follow(true);

    assertThat(lines).containsExactly("next");
    assertThat(sink.unreadable).containsExactly("log:1: the line is longer than 16384 characters.");
  }
}
