package io.qplane.server.mapping;

import com.google.protobuf.Timestamp;
import io.qplane.formats.InputException;
import java.time.Duration;
import java.time.Instant;

/** Times and durations in messages. */
public final class Times {
  private static final long YEAR_2200_SECONDS = 7_258_118_400L;
  private static final int NANOS_PER_SECOND = 1_000_000_000;

  private Times() {}

  public static Timestamp message(Instant time) {
    return Timestamp.newBuilder()
        .setSeconds(time.getEpochSecond())
        .setNanos(time.getNano())
        .build();
  }

  public static com.google.protobuf.Duration message(Duration duration) {
    return com.google.protobuf.Duration.newBuilder()
        .setSeconds(duration.getSeconds())
        .setNanos(duration.getNano())
        .build();
  }

  /** Reads a time from 1970 to 2199, and calls it {@code field} in an error. */
  public static Instant instant(String field, Timestamp time) {
    if (time.getSeconds() < 0
        || time.getSeconds() >= YEAR_2200_SECONDS
        || time.getNanos() < 0
        || time.getNanos() >= NANOS_PER_SECOND) {
      throw new InputException(field + " must be a time from the years 1970 to 2199.");
    }
    return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
  }

  /** Reads a duration above zero and at most {@code max}, a whole number of hours. */
  public static Duration positive(
      String field, com.google.protobuf.Duration message, Duration max) {
    if (message.getSeconds() >= 0 && message.getSeconds() <= max.toSeconds()) {
      Duration duration = Duration.ofSeconds(message.getSeconds(), message.getNanos());
      if (duration.compareTo(Duration.ZERO) > 0 && duration.compareTo(max) <= 0) {
        return duration;
      }
    }
    throw new InputException(field + " must be above zero and at most " + max.toHours() + "h.");
  }
}
