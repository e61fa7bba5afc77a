package io.qplane.server.rpc;

import io.qplane.formats.InputException;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Page sizes, and page tokens that hold a few numbers. */
final class Pages {
  /** Keeps a page well under the 4 MiB that clients accept by default. */
  static final int MAX_BYTES = 2 << 20;

  private static final int DEFAULT_SIZE = 100;
  private static final int MAX_SIZE = 1_000;

  private Pages() {}

  static int size(int asked) {
    if (asked < 0) {
      throw new InputException("page_size cannot be negative.");
    }
    return asked == 0 ? DEFAULT_SIZE : Math.min(asked, MAX_SIZE);
  }

  static String token(long... numbers) {
    return Arrays.stream(numbers)
        .mapToObj(number -> Long.toString(number, Character.MAX_RADIX))
        .collect(Collectors.joining("."));
  }

  /** Returns the token's {@code count} numbers; zeros for the empty token. */
  static long[] numbers(String token, int count) {
    if (token.isEmpty()) {
      return new long[count];
    }
    try {
      long[] numbers =
          Arrays.stream(token.split("\\.", count + 1))
              .mapToLong(number -> Long.parseLong(number, Character.MAX_RADIX))
              .toArray();
      if (numbers.length == count) {
        return numbers;
      }
    } catch (NumberFormatException e) {
      // Reported below, like a token of another length.
    }
    throw foreignToken();
  }

  static InputException foreignToken() {
    return new InputException("page_token is not one that this listing gave out.");
  }
}
