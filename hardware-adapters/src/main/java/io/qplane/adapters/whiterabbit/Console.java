package io.qplane.adapters.whiterabbit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.qplane.adapters.LineReader;
import io.qplane.adapters.Sink;
import io.qplane.adapters.Source;
import io.qplane.adapters.input.LineDecoder;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Starts the core's statistics and reads them. Long silence is a failure, so that the agent
 * connects and types again: a core that has restarted prints nothing until it is asked.
 */
final class Console implements Source {
  private static final int SILENCE_SECONDS = 30;
  private static final int SILENT_READS = SILENCE_SECONDS * 1_000 / Line.READ_TIMEOUT_MILLIS;

  private final String name;
  private final Line.Opener opener;
  private final String command;
  private final LineReader reader;

  Console(String name, Line.Opener opener, String command, LineReader reader) {
    this.name = name;
    this.opener = opener;
    this.command = command;
    this.reader = reader;
  }

  @Override
  public void run(Sink sink) throws IOException, InterruptedException {
    LineDecoder decoder = LineDecoder.ascii(name, reader);
    byte[] bytes = new byte[4096];
    try (Line line = opener.open()) {
      if (!command.isEmpty()) {
        line.write((command + "\r").getBytes(US_ASCII));
      }
      int silentReads = 0;
      while (!Thread.interrupted()) {
        int read = line.read(bytes);
        silentReads = read == 0 ? silentReads + 1 : 0;
        if (read < 0) {
          decoder.abandon(sink);
          throw new IOException(name + ": the console was closed or unplugged.");
        } else if (silentReads == SILENT_READS) {
          throw new IOException(name + ": the console was silent for " + SILENCE_SECONDS + " s.");
        }
        decoder.read(ByteBuffer.wrap(bytes, 0, read), sink);
      }
    }
    throw new InterruptedException();
  }
}
