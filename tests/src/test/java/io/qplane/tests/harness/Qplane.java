package io.qplane.tests.harness;

import io.qplane.app.Main;
import io.qplane.testing.Needs;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the {@code qplane} command from the classes under test. */
public final class Qplane {
  private Qplane() {}

  /** Runs a command in this JVM, which spares a start-up; its sockets are real. */
  public static Result run(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Stream.of(args).map(Object::toString).toArray(String[]::new);
    int code = Main.run(new PrintWriter(out), new PrintWriter(err), words);
    return new Result(code, out.toString(), err.toString());
  }

  /** Starts a command as a process of its own. */
  public static Child start(Object... args) {
    return Child.start(Map.of(), command(List.of(), List.of(args)));
  }

  /** Returns the command line of a qplane process, for {@link Child}. */
  public static List<Object> command(List<String> jvmOptions, List<?> args) {
    List<Object> command = java(jvmOptions);
    command.add(Main.class.getName());
    command.addAll(args);
    return command;
  }

  /** Returns the start of a command line for a JVM with the tests' class path. */
  public static List<Object> java(List<String> jvmOptions) {
    List<Object> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java"));
    // These processes live for seconds, and the optimising compiler would only slow them.
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m"));
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    return command;
  }

  /** Returns a file under {@code examples/}. */
  public static Path example(String name) {
    return Needs.projectRoot().resolve("examples").resolve(name);
  }
}
