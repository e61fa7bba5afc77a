package io.qplane.adapters.input;

import io.qplane.formats.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Splits rows into cells, as RFC 4180 and spreadsheets quote them. CSV libraries pull from a
 * finished file; here lines are pushed as they are written, and one bad row must not end the rest.
 */
public final class Csv {
  public static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

  private static final int MAX_LINES_IN_ROW = 10;

  private final char separator;
  private String unfinished = "";
  private int lines;

  public Csv(char separator) {
    this.separator = separator;
  }

  /** Returns the stripped cells of the row that this line ends; empty inside a quoted cell. */
  public Optional<List<String>> next(String line) {
    String row = unfinished + line;
    Optional<List<String>> cells = split(row, separator);
    boolean open = cells.isEmpty() && ++lines < MAX_LINES_IN_ROW;
    if (open) {
      unfinished = row + "\n";
      return cells;
    }
    forget();
    if (cells.isEmpty()) {
      throw new InputException(
          "a quote was opened " + MAX_LINES_IN_ROW + " lines ago and not closed.");
    }
    return cells;
  }

  /** Drops a row that is not finished. */
  public void forget() {
    unfinished = "";
    lines = 0;
  }

  /** Tells whether the last line ended inside a quoted cell. */
  public boolean inQuote() {
    return !unfinished.isEmpty();
  }

  /** Returns a row's stripped cells; empty if it ends inside a quoted cell. */
  public static Optional<List<String>> split(String row, char separator) {
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < row.length(); i++) {
      char c = row.charAt(i);
      if (c == '"' && quoted && row.startsWith("\"", i + 1)) {
        cell.append(row.charAt(++i));
      } else if (c == '"' && (quoted || cell.toString().isBlank())) {
        quoted = !quoted;
      } else if (c == separator && !quoted) {
        cells.add(cell.toString().strip());
        cell.setLength(0);
      } else {
        cell.append(c == '\u00A0' || c == '\u202F' ? ' ' : c);
      }
    }
    cells.add(cell.toString().strip());
    return quoted ? Optional.empty() : Optional.of(cells);
  }

  public static boolean isBlank(List<String> cells) {
    return cells.stream().allMatch(String::isEmpty);
  }

  /** Refuses a row that has more values than there are headings, as two rows run together do. */
  public static void checkWidth(List<String> cells, int headings) {
    if (cells.size() > headings && !isBlank(cells.subList(headings, cells.size()))) {
      throw new InputException(
          "the row has %d cells, but the header has %d.".formatted(cells.size(), headings));
    }
  }
}
