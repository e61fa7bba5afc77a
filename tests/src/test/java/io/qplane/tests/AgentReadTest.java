package io.qplane.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.testing.Needs;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Qplane;
import io.qplane.tests.harness.Result;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgentReadTest {
  @TempDir private Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  void eachKindPrintsAsOneObject() throws IOException {
    Path console =
        write("wr", "lnk:0 lock:0\nlnk:1 lock:1 sv:1 ss:'TRACK_PHASE' mu:843672 ucnt:1\n");
    Path records = write("records", "link,duration,outcome\nL1,5,timeout\n");
    Path table = write("ibm", "T1 (us),T2 (us)\n3,\n");

    String out =
        read("white-rabbit", console).out()
            + read("records", records, "--unit=us", "--links=L1=a-b", "--timestamping=software")
                .out()
            + read("ibm", table, "--qpu", "a").out();

    assertThat(out)
        .isEqualTo(
            """
            {"kind":"link_state","up":false}
            {"kind":"link_state","up":true}
            {"kind":"classical","latency_ps":421836,"timestamping":"hardware"}
            {"kind":"entanglement","link":"a-b","latency_ps":5000000,"failed":true,"timestamping":"software"}
            {"kind":"coherence","qpu":"a","t1_ps":3000000}
            """);
  }

  @Test
  void noSamplesIsAnErrorThatSaysWhy() throws IOException {
    Path records = write("records", "duration\n5\n");

    assertThat(read("records", records).exitedWith(2).err())
        .contains(":2: duration \"5\" has no unit");
    assertThat(read("ptu", records).exitedWith(2).err()).contains("too short to be a PTU file");
    assertThat(read("ptp4l", folder.resolve("absent")).exitedWith(2).err())
        .contains("no such file");
    assertThat(read("ibm", records, "--baud=9600").exitedWith(2).err())
        .contains("--baud: this has no effect");
  }

  private static Result read(String format, Path file, String... flags) {
    return Qplane.run(
        Stream.concat(
                Stream.of("agent", "read", "--json", "--format", format, file), Stream.of(flags))
            .toArray());
  }

  @Test
  void theManualsAdapterCompilesAndReadsStandardInput() throws IOException {
    String manual = Files.readString(Needs.projectRoot().resolve("docs/adapters.md"));
    Path source =
        write("CounterAdapter.java", manual.replaceFirst("(?s).*```java\n(.*?)```.*", "$1"));
    Files.createDirectories(folder.resolve("META-INF/services"));
    write("META-INF/services/io.qplane.adapters.Adapter", "CounterAdapter\n");
    String classPath = System.getProperty("java.class.path");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
        .isZero();

    List<Object> command =
        Qplane.command(List.of(), List.of("agent", "read", "--json", "--format=counter", "-"));
    command.set(command.indexOf(classPath), classPath + File.pathSeparator + folder);
    command.addAll(0, List.of("sh", "-c", "printf 'overflow\\n8e-7\\n' | \"$@\"", "sh"));
    Result result = Child.run(Map.of(), command).succeeded();

    assertThat(result.object().get("latency_ps").asLong()).isEqualTo(400_000);
    assertThat(result.err()).contains("standard input:1: ", "unreadable: 1");
  }
}
