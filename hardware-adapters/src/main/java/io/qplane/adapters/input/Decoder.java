package io.qplane.adapters.input;

import io.qplane.adapters.Sink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/**
 * Makes samples of the bytes of one file or connection, however they are cut into pieces. An {@code
 * InputException} from any method means that the rest of this input is of no use.
 */
public interface Decoder {
  /** Consumes the bytes. It may leave an incomplete record, which then starts the next call. */
  void read(ByteBuffer bytes, Sink sink);

  /** Takes what the last {@link #read} left, when the input is complete. */
  void end(ByteBuffer rest, Sink sink);

  /** Says that the input broke off, so that anything half read must be dropped. */
  default void abandon(Sink sink) {}

  /** Learns what it must of a file's first {@code size} bytes, and returns where to go on. */
  default long passOver(FileChannel file, long size, Sink sink) throws IOException {
    return size;
  }

  /** Returns how many bytes before any record's end never change while a file grows. */
  default int stableBytes() {
    return 1024;
  }
}
