package io.qplane.adapters.input;

import io.qplane.adapters.Settings;
import io.qplane.adapters.Sink;
import io.qplane.adapters.Source;
import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads what the {@code file} option names: a file, a named pipe or standard input. */
public final class Inputs {
  public static final Path STANDARD_INPUT = Path.of("-");

  /** Small enough to stay in the processor's cache between reading and decoding. */
  public static final int BUFFER_BYTES = 128 << 10;

  private static final long REOPEN_MILLIS = 100;

  private Inputs() {}

  /** Returns which of the options that each name an input is given; exactly one must be. */
  public static String which(Settings settings, String... options) {
    List<String> given = Stream.of(options).filter(o -> settings.text(o).isPresent()).toList();
    if (given.size() != 1) {
      String cause = given.isEmpty() ? "missing. Give" : "give only";
      throw settings.error(
          given.isEmpty() ? options[0] : given.get(1),
          cause + " one of: " + String.join(", ", options) + ".");
    }
    return given.get(0);
  }

  public static Path file(Settings settings) {
    return settings
        .path("file")
        .orElseThrow(
            () -> settings.error("file", "missing. Give a path, or - for standard input."));
  }

  /** Returns the name that messages use. */
  public static String name(Path file) {
    return file.equals(STANDARD_INPUT) ? "standard input" : file.toString();
  }

  /** Returns a source that gives each file or stream to a new decoder, made from its name. */
  public static Source source(Settings settings, Function<String, Decoder> decoders) {
    Path file = file(settings);
    boolean fromStart = settings.choice("from", "end", "start").orElse("end").equals("start");
    Supplier<Decoder> decoder = () -> decoders.apply(name(file));
    if (file.equals(STANDARD_INPUT)) {
      return sink -> readToEnd(Channels.newChannel(System.in), decoder.get(), sink);
    } else if (!settings.live() || file.startsWith("/dev/stdin") || file.startsWith("/dev/fd")) {
      return sink -> readOnce(file, decoder.get(), sink);
    }
    FollowedFile followed = new FollowedFile(file, fromStart, decoder);
    return sink -> {
      // A named pipe ends each time that its writer does.
      while (Files.exists(file) && !Files.isRegularFile(file)) {
        readOnce(file, decoder.get(), sink);
        Thread.sleep(REOPEN_MILLIS);
      }
      followed.run(sink);
    };
  }

  private static void readOnce(Path file, Decoder decoder, Sink sink) {
    try (FileChannel channel = FileChannel.open(file)) {
      readToEnd(channel, decoder, sink);
    } catch (IOException e) {
      throw TextFiles.unreadable(file, e);
    }
  }

  private static void readToEnd(ReadableByteChannel channel, Decoder decoder, Sink sink)
      throws IOException {
    ByteBuffer bytes = ByteBuffer.allocateDirect(BUFFER_BYTES);
    try {
      while (channel.read(bytes) >= 0) {
        decoder.read(bytes.flip(), sink);
        bytes.compact();
      }
      decoder.end(bytes.flip(), sink);
    } catch (InputException e) {
      sink.unreadable(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the bytes of a file from {@code from} to {@code to}, or fewer if it ends before. */
  public static ByteBuffer range(FileChannel file, long from, long to) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(to - from));
    int read = 0;
    while (read >= 0 && bytes.hasRemaining()) {
      read = file.read(bytes, from + bytes.position());
    }
    return bytes.flip();
  }
}
