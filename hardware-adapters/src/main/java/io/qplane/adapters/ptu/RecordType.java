package io.qplane.adapters.ptu;

import io.qplane.formats.InputException;
import java.util.stream.IntStream;

/** The layouts of a 32-bit T2 record. A key below {@link #KEYS} tells what a record is. */
enum RecordType {
  /** Channel 4 bits, time 28. Channel 15 is an overflow, or markers in the low 4 bits. */
  PICOHARP(28, 210_698_240, false),

  /** Special 1 bit, channel 6, time 25. */
  HYDRAHARP_V1(25, 33_552_000, false),

  /** The same, but one overflow record stands for as many wraps as its time says. */
  GENERIC(25, 33_554_432, true);

  static final int KEYS = 128;

  private static final int SPECIAL = 64;
  private static final int PICOHARP_SPECIAL = 15;

  final int timeBits;
  final long wrapTicks;
  final boolean countsWraps;

  RecordType(int timeBits, long wrapTicks, boolean countsWraps) {
    this.timeBits = timeBits;
    this.wrapTicks = wrapTicks;
    this.countsWraps = countsWraps;
  }

  static RecordType of(long code) {
    if (code == 0x00010203) {
      return PICOHARP;
    } else if (code == 0x00010204) {
      return HYDRAHARP_V1;
    } else if (code == 0x01010204 || (code >= 0x00010205 && code <= 0x00010207)) {
      return GENERIC;
    }
    boolean t3 = (code >> 8 & 0xFF) == 3;
    throw new InputException(
        t3
            ? "this is a T3 recording (record type 0x%08X). Record in T2 mode.".formatted(code)
            : "the record type 0x%08X is unknown.".formatted(code));
  }

  /** A PicoHarp's key is its channel and then its low 4 bits, for channel 15 alone. */
  int key(int record) {
    if (this != PICOHARP) {
      return record >>> 25;
    }
    int channel = record >>> 28;
    return channel == PICOHARP_SPECIAL ? channel + (record & 15) : channel;
  }

  int time(int record) {
    return record & ((1 << timeBits) - 1);
  }

  long overflowTicks(int record) {
    return countsWraps ? wrapTicks * Math.max(1, time(record)) : wrapTicks;
  }

  /** Tells an input's or sync's record from an overflow or a marker. */
  boolean isClick(int key) {
    return this == PICOHARP ? key < PICOHARP_SPECIAL : key <= SPECIAL;
  }

  int overflowKey() {
    return this == PICOHARP ? PICOHARP_SPECIAL : KEYS - 1;
  }

  /** Returns the channels that click in a record with this key; several only for markers. */
  int[] channels(int key) {
    int firstSpecial = this == PICOHARP ? PICOHARP_SPECIAL : SPECIAL;
    if (key < firstSpecial) {
      return new int[] {this == PICOHARP ? key : key + 1};
    } else if (key == SPECIAL && this != PICOHARP) {
      return new int[] {0};
    }
    int markers = key - firstSpecial < 1 << Channels.MARKERS ? key - firstSpecial : 0;
    return IntStream.range(0, Channels.MARKERS)
        .filter(bit -> (markers >> bit & 1) != 0)
        .map(bit -> Channels.FIRST_MARKER + bit)
        .toArray();
  }
}
