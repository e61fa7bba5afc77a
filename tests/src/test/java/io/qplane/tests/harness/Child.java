package io.qplane.tests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.qplane.testing.Needs;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A real process, started in the checkout's root, with its output kept. Closing kills it. */
public final class Child implements AutoCloseable {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(150);

  private final Process process;
  private final List<String> out = new ArrayList<>();
  private final List<String> err = new ArrayList<>();
  private final List<String> both = new ArrayList<>();
  private final Thread killer;
  private int openStreams = 2;
  private int linesAwaited;

  private Child(Process process) {
    this.process = process;
    killer = new Thread(process.toHandle()::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(killer);
    collect(process.inputReader(UTF_8), out);
    collect(process.errorReader(UTF_8), err);
  }

  /** Starts a program with no input, and with none of this shell's {@code QPLANE_} settings. */
  public static Child start(Map<String, String> environment, List<?> command) {
    ProcessBuilder builder = new ProcessBuilder(command.stream().map(Object::toString).toList());
    builder.directory(Needs.projectRoot().toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("QPLANE_"));
    builder.environment().putAll(environment);
    try {
      Process process = builder.start();
      process.getOutputStream().close();
      return new Child(process);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs a program to its end. */
  public static Result run(Map<String, String> environment, List<?> command) {
    try (Child child = start(environment, command)) {
      return child.awaitExit();
    }
  }

  /** Waits for a line on either stream, after the one last waited for, that contains a match. */
  @CanIgnoreReturnValue
  public synchronized Matcher awaitLine(String regex) {
    Pattern pattern = Pattern.compile(regex);
    long endNanos = System.nanoTime() + PATIENCE_NANOS;
    while (true) {
      while (linesAwaited < both.size()) {
        Matcher match = pattern.matcher(both.get(linesAwaited++));
        if (match.find()) {
          return match;
        }
      }
      if (openStreams == 0) {
        throw new AssertionError("the process ended with no line like " + regex + ":\n" + output());
      }
      awaitChange(endNanos, "a line like " + regex);
    }
  }

  @CanIgnoreReturnValue
  public synchronized Result awaitExit() {
    long endNanos = System.nanoTime() + PATIENCE_NANOS;
    while (openStreams > 0) {
      awaitChange(endNanos, "the end of the process");
    }
    return new Result(
        process.onExit().join().exitValue(), String.join("\n", out), String.join("\n", err));
  }

  /** Returns both streams so far. */
  public synchronized String output() {
    return String.join("\n", both);
  }

  public long pid() {
    return process.pid();
  }

  /** Sends a signal such as STOP or CONT. */
  public void signal(String name) {
    run(Map.of(), List.of("sh", "-c", "kill -s " + name + " " + pid())).succeeded();
  }

  /** Sends SIGTERM and waits for the end. */
  @CanIgnoreReturnValue
  public Result stop() {
    // Unlike Process.destroy, this leaves the streams open for the last lines.
    process.toHandle().destroy();
    return awaitExit();
  }

  /** Sends SIGKILL and waits for the end. */
  public void kill() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.toHandle().destroyForcibly();
    process.onExit().join();
    Runtime.getRuntime().removeShutdownHook(killer);
  }

  @Override
  public void close() {
    kill();
  }

  private void awaitChange(long endNanos, String what) {
    long nanos = endNanos - System.nanoTime();
    if (nanos <= 0) {
      throw new AssertionError("waited in vain for " + what + ":\n" + output());
    }
    try {
      TimeUnit.NANOSECONDS.timedWait(this, nanos);
    } catch (InterruptedException e) {
      throw new AssertionError("interrupted while waiting for " + what + ":\n" + output(), e);
    }
  }

  private void collect(BufferedReader stream, List<String> lines) {
    Thread reader =
        new Thread(
            () -> {
              try {
                stream.lines().forEach(line -> add(lines, line));
              } finally {
                streamEnded();
              }
            });
    reader.setDaemon(true);
    reader.start();
  }

  private synchronized void add(List<String> lines, String line) {
    lines.add(line);
    both.add(line);
    notifyAll();
  }

  private synchronized void streamEnded() {
    openStreams--;
    notifyAll();
  }
}
