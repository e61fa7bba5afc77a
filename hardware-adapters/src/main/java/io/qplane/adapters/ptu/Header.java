package io.qplane.adapters.ptu;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Reads a PTU header from pieces of any size. No length in it decides an allocation. */
final class Header {
  static final int TAG_BYTES = 48;

  private static final int MAGIC_AND_VERSION_BYTES = 16;
  private static final int NAME_BYTES = 32;
  private static final long MAX_BYTES = 256 << 20;
  private static final String RECORD_TYPE = "TTResultFormat_TTTRRecType";
  private static final String RECORDS = "TTResult_NumberOfRecords";
  private static final String RESOLUTION = "MeasDesc_GlobalResolution";
  private static final Set<String> WANTED = Set.of(RECORD_TYPE, RECORDS, RESOLUTION);
  private static final Set<Integer> WITH_PAYLOAD =
      Set.of(0x4001FFFF, 0x4002FFFF, 0x2001FFFF, 0xFFFFFFFF);
  private static final Set<Integer> WITHOUT_PAYLOAD =
      Set.of(0xFFFF0008, 0x00000008, 0x10000008, 0x11000008, 0x12000008, 0x20000008, 0x21000008);

  private final Map<String, Long> values = new HashMap<>();
  private long size;
  private long payloadLeft;
  private boolean complete;

  /** Consumes little-endian bytes up to the header's end, and returns whether that has come. */
  boolean read(ByteBuffer bytes) {
    if (size == 0 && bytes.remaining() >= MAGIC_AND_VERSION_BYTES) {
      if (!text(bytes, MAGIC_AND_VERSION_BYTES).equals("PQTTTR")) {
        throw new InputException("this is not a PTU file: it does not start with PQTTTR.");
      }
      size = MAGIC_AND_VERSION_BYTES;
    }
    while (size > 0 && !complete) {
      int skipped = (int) Math.min(payloadLeft, bytes.remaining());
      bytes.position(bytes.position() + skipped);
      payloadLeft -= skipped;
      size += skipped;
      if (payloadLeft > 0 || bytes.remaining() < TAG_BYTES) {
        break;
      }
      readTag(bytes);
    }
    return complete;
  }

  private void readTag(ByteBuffer bytes) {
    String name = text(bytes, NAME_BYTES);
    int type = bytes.position(bytes.position() + Integer.BYTES).getInt();
    long value = bytes.getLong();
    if (WITH_PAYLOAD.contains(type)) {
      if (value < 0 || value > MAX_BYTES - size) {
        throw damaged(name, "claims " + Long.toUnsignedString(value) + " bytes");
      }
      payloadLeft = value;
    } else if (!WITHOUT_PAYLOAD.contains(type)) {
      throw damaged(name, "has the unknown type 0x%08X".formatted(type));
    } else if (WANTED.contains(name)) {
      values.put(name, value);
    }
    size += TAG_BYTES;
    complete = name.equals("Header_End");
  }

  private InputException damaged(String tag, String cause) {
    return new InputException(
        "the header is damaged: the tag %s at byte %d %s."
            .formatted(Words.quote(tag), size, cause));
  }

  private static String text(ByteBuffer bytes, int length) {
    byte[] field = new byte[length];
    bytes.get(field);
    String text = new String(field, ISO_8859_1);
    return text.indexOf(0) < 0 ? text : text.substring(0, text.indexOf(0));
  }

  /** Returns the number of bytes consumed. */
  long size() {
    return size;
  }

  long recordType() {
    return value(RECORD_TYPE);
  }

  /** Returns 0 while the measurement runs. */
  long records() {
    return Math.max(0, values.getOrDefault(RECORDS, 0L));
  }

  double picosPerTick() {
    double seconds = Double.longBitsToDouble(value(RESOLUTION));
    if (!(seconds >= 1e-15 && seconds <= 1e-6)) {
      throw new InputException("the header is damaged: " + RESOLUTION + " is " + seconds + " s.");
    }
    // Whole femtoseconds, so that 4e-12 s is exactly 4 ps.
    return Math.rint(seconds * 1e15) / 1e3;
  }

  private long value(String tag) {
    Long value = values.get(tag);
    if (value == null) {
      throw new InputException("the header has no " + tag + ".");
    }
    return value;
  }
}
