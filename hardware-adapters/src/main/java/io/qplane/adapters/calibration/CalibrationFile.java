package io.qplane.adapters.calibration;

import io.qplane.adapters.Settings;
import io.qplane.adapters.Sink;
import io.qplane.adapters.Source;
import io.qplane.adapters.input.Inputs;
import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import io.qplane.formats.Words;
import io.qplane.v1.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.BiFunction;

/** Gives one sample for a calibration file, and another each time that it changes. */
public final class CalibrationFile implements Source {
  public static final String STATISTIC_HELP =
      "median (the default), mean or min: how the working qubits' times are combined.";

  private static final long POLL_MILLIS = 500;
  private static final int MAX_PIPED_BYTES = 64 << 20;

  private final Path file;
  private final String qpu;
  private final String statistic;
  private final boolean live;
  private final BiFunction<String, String, Calibration> parser;
  private List<Object> seen = List.of();
  private List<Object> read = List.of();

  /** The parser takes the text, and the name that its errors give. */
  public CalibrationFile(Settings settings, BiFunction<String, String, Calibration> parser) {
    this.file = Inputs.file(settings);
    this.qpu = settings.qpu();
    this.statistic = settings.choice("statistic", "median", "mean", "min").orElse("median");
    this.live = settings.live();
    this.parser = parser;
  }

  @Override
  public void run(Sink sink) throws IOException, InterruptedException {
    if (file.equals(Inputs.STANDARD_INPUT)) {
      byte[] bytes = System.in.readNBytes(MAX_PIPED_BYTES);
      orCount(() -> emit(TextFiles.decode(bytes, Inputs.name(file)), sink), sink);
    } else if (!live) {
      emit(TextFiles.read(file), sink);
    } else {
      while (true) {
        poll(sink);
        Thread.sleep(POLL_MILLIS);
      }
    }
  }

  /** Reads a changed file once it has stood still since the last poll: half a CSV file parses. */
  void poll(Sink sink) {
    List<Object> version = version();
    if (version.equals(seen) && !version.equals(read)) {
      read = version;
      orCount(() -> emit(TextFiles.read(file), sink), sink);
    }
    seen = version;
  }

  private List<Object> version() {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      return List.of(now.lastModifiedTime(), now.size(), String.valueOf(now.fileKey()));
    } catch (IOException e) {
      throw TextFiles.unreadable(file, e);
    }
  }

  private static void orCount(Runnable reading, Sink sink) {
    try {
      reading.run();
    } catch (InputException e) {
      sink.unreadable(String.valueOf(e.getMessage()));
    }
  }

  private void emit(String text, Sink sink) {
    String name = Inputs.name(file);
    Calibration calibration = parser.apply(text, name);
    if (calibration.isEmpty()) {
      throw new InputException(name + ": no working qubit has a T1 or a T2.");
    }
    if (!calibration.impossible().isEmpty()) {
      sink.warn(
          "%s: T2 is more than twice T1 on the qubits %s. The values are used as they are."
              .formatted(name, Words.quote(String.join(", ", calibration.impossible()))));
    }
    sink.accept(Sample.newBuilder().setCoherence(calibration.summarise(qpu, statistic)).build());
  }
}
