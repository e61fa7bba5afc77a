package io.qplane.adapters.input;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A column's heading, such as {@code T1 (us)}, {@code duration_ns} or {@code startMs}.
 *
 * @param name in lower case, with underscores between words
 * @param unit as written; empty if there is none
 */
public record Heading(String name, String unit) {
  private static final int MAX_LENGTH = 100;
  private static final Pattern BRACKETED = Pattern.compile("([^(\\[]*)[(\\[]([^)\\]]*)[)\\]]");
  private static final Pattern SUFFIXED = Pattern.compile("(.*?)(?:_in)?_([^_]+)");

  public static Heading parse(String text) {
    if (text.length() > MAX_LENGTH) {
      return new Heading("", "");
    }
    Matcher bracketed = BRACKETED.matcher(text.strip());
    if (bracketed.matches()) {
      return new Heading(words(bracketed.group(1)), bracketed.group(2).strip());
    }
    Matcher suffixed = SUFFIXED.matcher(words(text));
    return suffixed.matches() && Times.isUnit(suffixed.group(2))
        ? new Heading(suffixed.group(1), suffixed.group(2))
        : new Heading(words(text), "");
  }

  private static String words(String text) {
    return text.strip()
        .replaceAll("(?<=[a-z]{2})(?=[A-Z])", "_")
        .replaceAll("[\\s_/-]+", "_")
        .toLowerCase(Locale.ROOT);
  }
}
