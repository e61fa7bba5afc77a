package io.qplane.adapters.ptu;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes T2 files with a tick of 5 ps, as the format's description says. */
final class PtuWriter {
  static final int PICOHARP = 0x00010203;
  static final int HYDRAHARP_V1 = 0x00010204;
  static final int HYDRAHARP_V2 = 0x01010204;
  static final int MULTIHARP = 0x00010207;

  private final int type;
  final long period;
  private final ByteArrayOutputStream records = new ByteArrayOutputStream();
  private long base;

  PtuWriter(int type) {
    this.type = type;
    this.period = type == PICOHARP ? 210_698_240 : type == HYDRAHARP_V1 ? 33_552_000 : 1 << 25;
  }

  @CanIgnoreReturnValue
  PtuWriter click(int channel, long tick) {
    int time = advance(tick);
    if (type == PICOHARP) {
      return put(channel << 28 | time);
    }
    return put((channel == 0 ? 1 << 31 : (channel - 1) << 25) | time);
  }

  @CanIgnoreReturnValue
  PtuWriter markers(int bits, long tick) {
    int time = advance(tick);
    return put(type == PICOHARP ? 15 << 28 | (time & ~15) | bits : 1 << 31 | bits << 25 | time);
  }

  /** Writes the overflows up to a time, and returns what is left of it. */
  @CanIgnoreReturnValue
  int advance(long tick) {
    while (tick - base >= period) {
      boolean single = type == PICOHARP || type == HYDRAHARP_V1;
      int wraps = single ? 1 : (int) ((tick - base) / period);
      put(
          type == PICOHARP
              ? 15 << 28
              : 127 << 25 | (single ? 77 : wraps == 1 && tick % 5 == 0 ? 0 : wraps));
      base += wraps * period;
    }
    return (int) (tick - base);
  }

  @CanIgnoreReturnValue
  private PtuWriter put(int record) {
    records.writeBytes(ByteBuffer.allocate(4).order(LITTLE_ENDIAN).putInt(record).array());
    return this;
  }

  /** Returns the file; until it is {@code finished} its header counts no records. */
  byte[] bytes(boolean finished) {
    ByteBuffer file = ByteBuffer.allocate(16 + 5 * 48 + 11 + records.size()).order(LITTLE_ENDIAN);
    file.put("PQTTTR\0\0001.0.00\0\0".getBytes(US_ASCII));
    tag(file, "File_Comment", 0x4001FFFF, 11);
    file.put("Header_End\0".getBytes(US_ASCII));
    tag(file, "TTResultFormat_TTTRRecType", 0x10000008, type);
    tag(file, "MeasDesc_GlobalResolution", 0x20000008, Double.doubleToLongBits(5e-12));
    tag(file, "TTResult_NumberOfRecords", 0x10000008, finished ? records.size() / 4 : 0);
    tag(file, "Header_End", 0xFFFF0008, 0);
    return file.put(records.toByteArray()).array();
  }

  private static void tag(ByteBuffer file, String name, int type, long value) {
    file.put(Arrays.copyOf(name.getBytes(US_ASCII), 32)).putInt(-1).putInt(type).putLong(value);
  }
}
