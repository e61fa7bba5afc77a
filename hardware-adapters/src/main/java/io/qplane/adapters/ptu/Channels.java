package io.qplane.adapters.ptu;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.Locale;

/**
 * Numbers the inputs as PicoQuant's readers do, with sync as 0, and the four markers after them.
 */
final class Channels {
  static final int FIRST_MARKER = 65;
  static final int MARKERS = 4;
  static final int COUNT = FIRST_MARKER + MARKERS;

  private Channels() {}

  static int parse(String text) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    if (name.equals("sync")) {
      return 0;
    } else if (name.matches("marker[1-4]")) {
      return FIRST_MARKER + name.charAt(name.length() - 1) - '1';
    } else if (name.matches("\\d{1,2}") && Integer.parseInt(name) < FIRST_MARKER) {
      return Integer.parseInt(name);
    }
    throw new InputException(
        Words.quote(text) + " is not a channel. Write 0 to 64, sync, or marker1 to marker4.");
  }

  static String name(int channel) {
    return channel < FIRST_MARKER ? "" + channel : "marker" + (channel - FIRST_MARKER + 1);
  }
}
