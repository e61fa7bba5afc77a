package io.qplane.adapters.ibm;

import static io.qplane.formats.Words.quote;

import io.qplane.adapters.calibration.Calibration;
import io.qplane.adapters.input.Csv;
import io.qplane.adapters.input.Heading;
import io.qplane.adapters.input.Times;
import io.qplane.formats.InputException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Reads IBM's CSV download, whose other columns vary from year to year. */
final class CalibrationTable {
  private static final Set<String> NO_VALUE = Set.of("", "-", "nan", "n/a", "na", "null", "none");

  private final List<Heading> headings;
  private final List<String> names;
  private final Csv csv;
  private final Times times;
  private final Set<String> qubits = new HashSet<>();
  private final Calibration calibration = new Calibration();

  private CalibrationTable(List<String> header, char separator, String decimal) {
    this.headings = header.stream().map(Heading::parse).toList();
    this.names = headings.stream().map(Heading::name).toList();
    this.csv = new Csv(separator);
    this.times = new Times(separator, decimal);
  }

  static Calibration parse(String text, String source, String decimal) {
    Optional<CalibrationTable> table = Optional.empty();
    List<String> lines = text.replace("\u001A", "").lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        Optional<CalibrationTable> headed = under(lines.get(i), decimal);
        if (table.isEmpty()) {
          table = headed;
        } else if (headed.isEmpty()) {
          table.get().read(lines.get(i));
        }
      } catch (InputException e) {
        throw new InputException(source + ":" + (i + 1) + ": " + e.getMessage(), e);
      }
    }
    if (table.isEmpty()) {
      throw new InputException(
          source + ": expected JSON with \"qubits\", or CSV with the columns T1 (us) and T2 (us).");
    } else if (table.get().csv.inQuote()) {
      throw new InputException(source + ": the file ends inside a quoted cell.");
    }
    return table.get().calibration;
  }

  private static Optional<CalibrationTable> under(String line, String decimal) {
    if (!line.toLowerCase(Locale.ROOT).contains("t1")) {
      return Optional.empty();
    }
    return Csv.SEPARATORS.stream()
        .flatMap(s -> Csv.split(line, s).map(h -> new CalibrationTable(h, s, decimal)).stream())
        .filter(table -> table.names.containsAll(List.of("t1", "t2")))
        .findFirst();
  }

  private void read(String line) {
    if (!line.startsWith("#")) {
      csv.next(line).filter(row -> !Csv.isBlank(row)).ifPresent(this::add);
    }
  }

  private void add(List<String> row) {
    Csv.checkWidth(row, names.size());
    String qubit = names.contains("qubit") ? cell("qubit", row) : Integer.toString(qubits.size());
    if (!qubit.matches("(?i)(q?\\d+(\\.0)?)?")) {
      throw new InputException(quote(qubit) + " is not the number of a qubit. Remove this row.");
    } else if (!qubits.add(qubit)) {
      throw new InputException("qubit " + quote(qubit) + " is listed twice.");
    } else if (isOperational(cell("operational", row))) {
      calibration.add(qubit, time("t1", row), time("t2", row));
    }
  }

  private static boolean isOperational(String cell) {
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "", "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default -> throw new InputException("Operational " + quote(cell) + " is not true or false.");
    };
  }

  private OptionalLong time(String name, List<String> row) {
    String cell = cell(name, row);
    if (NO_VALUE.contains(cell.toLowerCase(Locale.ROOT))) {
      return OptionalLong.empty();
    }
    String what = name.toUpperCase(Locale.ROOT);
    String unit = headings.get(names.indexOf(name)).unit();
    return Calibration.measured(
        what, times.picos(what, cell, unit, "Put it in the heading, as in " + what + " (us)."));
  }

  private String cell(String name, List<String> row) {
    int index = names.indexOf(name);
    return index < 0 || index >= row.size() ? "" : row.get(index);
  }
}
