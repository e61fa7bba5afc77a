package io.qplane.adapters.records;

import static io.qplane.formats.Words.quote;

import io.qplane.adapters.Samples;
import io.qplane.adapters.Sink;
import io.qplane.adapters.input.Heading;
import io.qplane.adapters.input.Times;
import io.qplane.formats.InputException;
import io.qplane.v1.LinkId;
import io.qplane.v1.Timestamping;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Where each field stands in a row, and what a row means. */
final class Layout {
  private static final String UNIT_ADVICE =
      "Put it in the column's name, as in duration_us, or set unit.";
  private static final Pattern DATE_AND_TIME = Pattern.compile("\\d{4}-\\d\\d-\\d\\d[T ].*");

  private record Place(int index, Heading heading) {}

  private final List<String> headings;
  private final Map<Column, Place> places = new EnumMap<>(Column.class);
  private final Defaults defaults;
  private final Times times;

  Layout(List<String> headings, Defaults defaults, Times times) {
    this.headings = headings;
    this.defaults = defaults;
    this.times = times;
    for (int i = 0; i < headings.size(); i++) {
      Place place = new Place(i, Heading.parse(headings.get(i)));
      Column.named(place.heading().name()).ifPresent(column -> add(column, place));
    }
    if (!has(Column.DURATION) && !(has(Column.START) && has(Column.END))) {
      boolean garbled = headings.stream().anyMatch(heading -> heading.contains("\uFFFD"));
      throw new InputException(
          "expected a duration, or a start and an end, with a unit as in duration_us. "
              + (garbled
                  ? "Save the file as UTF-8."
                  : "Found " + quote(headings.toString()) + "."));
    }
  }

  /** Tells a header, sound or not, from a title or a row of values. */
  static boolean isHeader(List<String> cells) {
    List<String> names = cells.stream().map(cell -> Heading.parse(cell).name()).toList();
    List<Column> known = names.stream().flatMap(name -> Column.named(name).stream()).toList();
    return known.contains(Column.DURATION)
        || known.size() >= 2
        || (!known.isEmpty() && names.stream().anyMatch(name -> name.startsWith("duration")));
  }

  private void add(Column column, Place place) {
    Place other = places.get(column);
    if (other != null && other.heading().name().equals(place.heading().name())) {
      throw new InputException(
          "both %s and %s give the %s. Keep one."
              .formatted(
                  quote(headings.get(other.index())),
                  quote(headings.get(place.index())),
                  column.label()));
    } else if (other == null || place.heading().name().equals(column.label())) {
      places.put(column, place);
    }
  }

  List<String> headings() {
    return headings;
  }

  void read(List<String> row, Sink sink) {
    long picos = duration(row);
    boolean failed = failed(row);
    Timestamping timestamping = timestamping(word(Column.TIMESTAMPING, row));
    String kind = kind(row);
    LinkId link = defaults.link(linkName(row), sink);
    if (kind.equals("entanglement")) {
      sink.accept(Samples.entanglement(link, picos, failed, timestamping));
    } else if (!kind.equals("classical")) {
      throw new InputException("kind " + quote(kind) + " is not entanglement or classical.");
    } else if (failed) {
      sink.skip("classical messages that failed");
    } else {
      sink.accept(Samples.classical(link, picos, timestamping));
    }
  }

  /** A duration, or anything with an outcome, is a wait for an ebit. A latency could be either. */
  private String kind(List<String> row) {
    String kind = word(Column.KIND, row).isEmpty() ? defaults.kind() : word(Column.KIND, row);
    boolean bareLatency =
        isNamed(Column.DURATION, "latency") && !has(Column.OUTCOME) && !has(Column.FAILED);
    if (kind.isEmpty() && (has(Column.KIND) || bareLatency)) {
      throw new InputException(
          "the record has no kind. Give it one, or set kind: entanglement or classical.");
    }
    return kind.isEmpty() ? "entanglement" : kind;
  }

  private long duration(List<String> row) {
    if (!cell(Column.DURATION, row).isEmpty()) {
      return Times.whole("the duration", picos(Column.DURATION, row));
    } else if (cell(Column.START, row).isEmpty() || cell(Column.END, row).isEmpty()) {
      throw new InputException("the record has no duration. A timeout needs one too.");
    } else if (isDate(Column.START, row) != isDate(Column.END, row)) {
      throw new InputException("of start and end, one is a date and the other is not.");
    }
    return Times.whole(
        "the time from start to end", moment(Column.END, row).subtract(moment(Column.START, row)));
  }

  private boolean isDate(Column column, List<String> row) {
    return DATE_AND_TIME.matcher(cell(column, row)).matches();
  }

  private BigDecimal moment(Column column, List<String> row) {
    if (!isDate(column, row)) {
      return picos(column, row);
    }
    String text = cell(column, row);
    try {
      TemporalAccessor parsed =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              text.replace(' ', 'T').replace(',', '.'), OffsetDateTime::from, LocalDateTime::from);
      Instant instant =
          parsed instanceof LocalDateTime local
              ? local.toInstant(ZoneOffset.UTC)
              : Instant.from(parsed);
      return BigDecimal.valueOf(instant.getEpochSecond())
          .add(BigDecimal.valueOf(instant.getNano(), 9))
          .scaleByPowerOfTen(12);
    } catch (DateTimeParseException e) {
      throw new InputException(column.label() + " " + quote(text) + " is not an ISO 8601 time.", e);
    }
  }

  private BigDecimal picos(Column column, List<String> row) {
    String unit = Optional.ofNullable(places.get(column)).map(p -> p.heading().unit()).orElse("");
    String rowUnit = cell(Column.UNIT, row);
    if (unit.isEmpty()) {
      unit = rowUnit.isEmpty() ? defaults.unit() : rowUnit;
    }
    return times.picos(column.label(), cell(column, row), unit, UNIT_ADVICE);
  }

  private boolean failed(List<String> row) {
    if (has(Column.OUTCOME)) {
      return !succeeded(word(Column.OUTCOME, row));
    }
    return switch (has(Column.FAILED) ? word(Column.FAILED, row) : "false") {
      case "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default ->
          throw new InputException(
              "failed " + quote(cell(Column.FAILED, row)) + " is not true or false.");
    };
  }

  /** A digit is taken only under "success": as a status, 0 can mean either. */
  private boolean succeeded(String outcome) {
    if (isNamed(Column.OUTCOME, "success") && outcome.matches("[01]")) {
      return outcome.equals("1");
    }
    return switch (outcome) {
      case "success", "ok", "true", "yes" -> true;
      case "timeout", "error", "failed", "failure", "false", "no" -> false;
      default ->
          throw new InputException(
              "outcome " + quote(outcome) + " is not success, timeout or error.");
    };
  }

  private static Timestamping timestamping(String word) {
    return switch (word) {
      case "", "unspecified" -> Timestamping.TIMESTAMPING_UNSPECIFIED;
      case "hardware" -> Timestamping.TIMESTAMPING_HARDWARE;
      case "software" -> Timestamping.TIMESTAMPING_SOFTWARE;
      case "simulated" -> Timestamping.TIMESTAMPING_SIMULATED;
      default ->
          throw new InputException(
              "timestamping " + quote(word) + " is not hardware, software or simulated.");
    };
  }

  private String linkName(List<String> row) {
    return !has(Column.LINK) && has(Column.A) && has(Column.B)
        ? cell(Column.A, row) + "," + cell(Column.B, row)
        : cell(Column.LINK, row);
  }

  private boolean isNamed(Column column, String name) {
    Place place = places.get(column);
    return place != null && place.heading().name().equals(name);
  }

  private boolean has(Column column) {
    return places.containsKey(column);
  }

  private String word(Column column, List<String> row) {
    return cell(column, row).toLowerCase(Locale.ROOT);
  }

  private String cell(Column column, List<String> row) {
    Place place = places.get(column);
    return place == null || place.index() >= row.size() ? "" : row.get(place.index());
  }
}
