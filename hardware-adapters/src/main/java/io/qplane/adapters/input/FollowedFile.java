package io.qplane.adapters.input;

import io.qplane.adapters.Sink;
import io.qplane.adapters.Source;
import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a file as it grows, each byte once.
 *
 * <p>It remembers the last bytes that it read. While the file holds them at the same place it is
 * the same file, even after it was saved anew; otherwise it was truncated or rotated, and is read
 * from its start. The size alone would miss a file that was cut and has grown back.
 */
public final class FollowedFile implements Source, AutoCloseable {
  private static final long POLL_MILLIS = 50;

  private final Path path;
  private final Supplier<Decoder> decoders;
  private final ByteBuffer bytes = ByteBuffer.allocateDirect(Inputs.BUFFER_BYTES);
  private boolean passOver;
  private Decoder decoder;
  private boolean broken;
  private long position;
  private ByteBuffer lastBytes = ByteBuffer.allocate(0);
  private @Nullable FileChannel channel;
  private @Nullable Object identity;

  /** Unless {@code fromStart}, passes over what the file holds at the first look. */
  public FollowedFile(Path path, boolean fromStart, Supplier<Decoder> decoders) {
    this.path = path;
    this.passOver = !fromStart;
    this.decoders = decoders;
    this.decoder = decoders.get();
  }

  @Override
  public void run(Sink sink) throws InterruptedException {
    try (FollowedFile self = this) {
      while (true) {
        self.poll(sink);
        Thread.sleep(POLL_MILLIS);
      }
    } catch (IOException e) {
      throw TextFiles.unreadable(path, e);
    }
  }

  /** Decodes what is new. */
  public void poll(Sink sink) throws IOException {
    if (channel != null) {
      boolean replaced = isReplaced();
      drain(channel, sink);
      if (!replaced) {
        return;
      }
      close();
    }
    drain(open(sink), sink);
  }

  @Override
  public void close() throws IOException {
    FileChannel open = channel;
    channel = null;
    if (open != null) {
      open.close();
    }
  }

  /** After a rotation, the writer keeps to the old file until the new one gets its first byte. */
  private boolean isReplaced() throws IOException {
    try {
      BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
      return now.size() > 0 && !identityOf(now).equals(identity);
    } catch (NoSuchFileException notYet) {
      return false;
    }
  }

  private static Object identityOf(BasicFileAttributes file) {
    return Objects.requireNonNullElse(file.fileKey(), file.creationTime());
  }

  private FileChannel open(Sink sink) throws IOException {
    try {
      identity = identityOf(Files.readAttributes(path, BasicFileAttributes.class));
    } catch (NoSuchFileException e) {
      passOver = false;
      throw e;
    }
    FileChannel file = FileChannel.open(path);
    channel = file;
    long size = file.size();
    if (passOver && size > 0) {
      position = size;
      try {
        position = decoder.passOver(file, size, sink);
      } catch (InputException e) {
        giveUp(e, sink);
      }
      lastBytes = Inputs.range(file, Math.max(0, position - decoder.stableBytes()), position);
      sink.skip("the file's old content, which \"from: start\" would replay");
    }
    passOver = false;
    return file;
  }

  private void drain(FileChannel file, Sink sink) throws IOException {
    while (true) {
      int kept = bytes.position();
      int read = file.read(bytes, position);
      // Compared after the read, so that no truncation can fall between the two.
      if (!Inputs.range(file, position - lastBytes.remaining(), position).equals(lastBytes)) {
        startOver(sink);
      } else if (read <= 0) {
        return;
      } else {
        position += read;
        remember(bytes.slice(kept, read));
        decode(sink);
      }
    }
  }

  private void remember(ByteBuffer fresh) {
    int size = Math.min(decoder.stableBytes(), lastBytes.remaining() + fresh.remaining());
    int fromFresh = Math.min(size, fresh.remaining());
    int fromOld = size - fromFresh;
    lastBytes =
        ByteBuffer.allocate(size)
            .put(lastBytes.slice(lastBytes.limit() - fromOld, fromOld))
            .put(fresh.slice(fresh.limit() - fromFresh, fromFresh))
            .flip();
  }

  private void decode(Sink sink) {
    try {
      if (!broken) {
        decoder.read(bytes.flip(), sink);
        bytes.compact();
        return;
      }
    } catch (InputException e) {
      giveUp(e, sink);
    }
    bytes.clear();
  }

  private void giveUp(InputException cause, Sink sink) {
    broken = true;
    sink.unreadable(cause.getMessage() + " Waiting for the file to be replaced.");
  }

  private void startOver(Sink sink) {
    decoder.abandon(sink);
    decoder = decoders.get();
    broken = false;
    position = 0;
    lastBytes = ByteBuffer.allocate(0);
    bytes.clear();
  }
}
