package io.qplane.adapters;

import com.sun.management.ThreadMXBean;
import io.qplane.adapters.input.Decoder;
import io.qplane.formats.InputException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;

/** Spoils binary input, and feeds it to decoders. */
public final class Damage {
  private Damage() {}

  /** Returns a copy with flipped bits, extreme words, noise or a missing end. */
  public static byte[] apply(byte[] sound, Random random) {
    byte[] bytes = sound.clone();
    for (int harm = random.nextInt(4); harm >= 0 && bytes.length > 0; harm--) {
      int at = random.nextInt(bytes.length);
      int end = Math.min(bytes.length, at + 1 + random.nextInt(8));
      switch (random.nextInt(5)) {
        case 0 -> bytes = Arrays.copyOf(bytes, at);
        case 1 -> Arrays.fill(bytes, at, end, (byte) (random.nextBoolean() ? 0xFF : 0x7F));
        case 2 -> Arrays.fill(bytes, at, end, (byte) random.nextInt());
        default -> bytes[at] = (byte) (bytes[at] ^ (1 << random.nextInt(8)));
      }
    }
    return bytes;
  }

  /** Decodes in pieces of random size, and returns the bytes that this allocated. */
  public static long decode(Decoder decoder, byte[] bytes, Random random, Sink sink) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    ByteBuffer buffer = ByteBuffer.allocate(256);
    long before = threads.getCurrentThreadAllocatedBytes();
    try {
      for (int at = 0; at < bytes.length; ) {
        int size = Math.min(1 + random.nextInt(buffer.remaining()), bytes.length - at);
        decoder.read(buffer.put(bytes, at, size).flip(), sink);
        buffer.compact();
        at += size;
      }
      decoder.end(buffer.flip(), sink);
    } catch (InputException e) {
      sink.unreadable(e.getMessage());
    }
    return threads.getCurrentThreadAllocatedBytes() - before;
  }
}
