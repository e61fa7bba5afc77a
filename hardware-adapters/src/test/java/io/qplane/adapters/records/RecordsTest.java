package io.qplane.adapters.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.qplane.adapters.Collector;
import io.qplane.adapters.Sources;
import io.qplane.adapters.input.Links;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordsTest {
  @TempDir private Path folder;

  private Collector read(String text, Charset charset, String... options) throws Exception {
    Path file = Files.writeString(folder.resolve("records"), text, charset);
    return Sources.read(new RecordsAdapter(), file, options);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "link,duration_us,outcome\nq0-q1,12.5,success\nq0-q1,1500,timeout\n",
        "\uFEFFLink ,Duration (µs),Outcome\r\nq0-q1, 12.5 ,Success\r\n,,\r\nq0-q1,1500,TIMEOUT",
        "sep=;\nRun 7;;\nlink;duration [us];outcome;\nq0-q1;12,5;success;\nq0-q1;1.500,0;error;\n",
        "outcome\tfidelity\ta\tb\tdurationMs\nok\t0.9\tq0\tq1\t1.25E-02\ntimeout\t\tq0\tq1\t1.5\n",
        """
        "link","note","duration","outcome"
        "q0,q1","a ""b"",
        c","12.5us","success"
        "q0-q1","","1,500.0 us","timeout"
        """,
        "# link,duration,unit,success\nq0-q1,12500,ns,1\n# paused\nq0-q1,0.0015,s,0\n",
        """
        link,start_ns,end_ns,outcome
        q0-q1,1797744668313426121,1797744668313438621,success
        q0-q1,0,1500000,timeout
        """,
        """
        link,start,end,outcome
        q0-q1,2026-12-20T06:00:00Z,2026-12-20T07:00:00.0000125+01:00,success
        q0-q1,2026-12-20 06:00:00,2026-12-20 06:00:00.0015,timeout
        """,
        "link,duration_us\nq0-q1,12.5\noutcome,duration_ms,link\ntimeout,1.5,q0-q1\n",
        """
        {"link": "q0-q1", "duration_s": 1.25e-5, "outcome": "success", "fidelity": NaN}
        {"link": ["q0", "q1"], "latency_ps": 1500000000, "failed": true}
        """
      })
  void everySpellingGivesTheSameSamples(String text) throws Exception {
    for (Charset charset : new Charset[] {UTF_8, UTF_16LE}) {
      Collector sink = read(text, charset);

      assertThat(sink.unreadable).isEmpty();
      assertThat(sink.waits()).containsExactly(12_500_000L, -1_500_000_000L);
      assertThat(sink.samples()).map(Links::subject).containsOnly("q0-q1");
    }
  }

  @Test
  void timeoutsKeepTheEstimateUnbiased() throws Exception {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("duration_us,outcome\n");
    for (int i = 0; i < 20_000; i++) {
      double wait = -100 * Math.log(1 - random.nextDouble());
      text.append(wait < 80 ? String.format(Locale.ROOT, "%.3f,success\n", wait) : "80,timeout\n");
    }

    Collector sink = read(text.toString(), UTF_8);

    double total = sink.waits().stream().mapToDouble(Math::abs).sum();
    long successes = sink.waits().stream().filter(wait -> wait > 0).count();
    assertThat(total / successes).isCloseTo(100e6, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "duration,outcome|12,success|:2: duration \"12\" has no unit",
        "duration_cycles,outcome|12,success|:1: expected a duration",
        "duration (µs),outcome|12,success|Save the file as UTF-8",
        "duration_µs,outcome|12,success|Save the file as UTF-8",
        "duration_us,duration_ns|12,12|both \"duration_us\" and \"duration_ns\"",
        "duration_us,outcome|12,succ|outcome \"succ\" is not",
        "duration_us,status|12,0|outcome \"0\" is not",
        "duration_us,outcome|,timeout|A timeout needs one too",
        "duration_us,outcome|12,5,success|3 cells, but the header has 2",
        "duration_us,kind|5,|has no kind",
        "link,latency_ns|a-b,5|has no kind",
        "start_us,end_us|5,4|negative",
        "duration_us,kind|5,quantum|kind \"quantum\" is not",
        "#|{\"duration_us\": 5}{\"duration_us\": 6}|not one whole JSON object",
        "#|{\"duration\": 5}|has no unit"
      })
  void aBadRecordSaysWhy(String header, String row, String cause) throws Exception {
    Collector sink = read(header + "\n" + row + "\n", ISO_8859_1);

    assertThat(sink.samples()).isEmpty();
    assertThat(sink.unreadable).singleElement().asString().contains(cause);
  }

  @Test
  void rowsUnderARefusedHeaderAreNotReadInTheLastOnesUnit() throws Exception {
    Collector sink = read("duration_us,outcome\n1,ok\nduration_cycles,outcome\n2,ok\n", UTF_8);
    assertThat(sink.waits()).containsExactly(1_000_000L);
  }

  @Test
  void optionsFillInWhatRecordsLeaveOut() throws Exception {
    Collector sink =
        read(
            "link,latency,outcome\n,400,ok\nfibre A,410,ok\n,9999,timeout\n",
            UTF_8,
            "kind=classical",
            "unit=ns",
            "link=q0-q1",
            "links.fibre A=q1-q2");

    assertThat(sink.classical()).containsExactly(400_000L, 410_000L);
    assertThat(sink.samples()).map(Links::subject).containsExactly("q0-q1", "q1-q2");
  }

  @Test
  void aFollowedFileKeepsItsHeaderThroughARestartAndATruncation() throws Exception {
    Path file = Files.writeString(folder.resolve("records"), "link,duration_ns\nq0-q1,1\n");
    Collector sink = new Collector();

    try (AutoCloseable running =
        Sources.keepRunning(Sources.live(new RecordsAdapter(), "file=" + file), sink)) {
      sink.await(() -> !sink.skipped.isEmpty());
      Files.writeString(file, "q0-q1,2\n", APPEND);
      sink.await(() -> sink.waits().size() == 1);
      Files.writeString(file, "q0-q1,3\n");
      sink.await(() -> sink.waits().size() == 2);
    }

    assertThat(sink.waits()).containsExactly(2_000L, 3_000L);
  }
}
