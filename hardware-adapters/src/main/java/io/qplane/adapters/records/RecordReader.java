package io.qplane.adapters.records;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.qplane.adapters.LineReader;
import io.qplane.adapters.Sink;
import io.qplane.adapters.input.Csv;
import io.qplane.adapters.input.Times;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON objects, and CSV rows under the latest header. A header outlasts its file, because a
 * log that is truncated under its writer does not get a new one.
 */
final class RecordReader implements LineReader {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  /** Spares most rows the splitting by every separator. */
  private static final Pattern HEADER_WORD = Pattern.compile("(?i)duration|latency|start|outcome");

  private final Defaults defaults;
  private final String decimal;
  private Csv csv = new Csv(',');
  private @Nullable Layout header;
  private @Nullable Layout lastObject;

  RecordReader(Defaults defaults, String decimal) {
    this.defaults = defaults;
    this.decimal = decimal;
  }

  @Override
  public void read(String line, Sink sink) {
    String text = line.strip();
    if (csv.inQuote()) {
      readRow(line, sink);
    } else if (text.startsWith("{")) {
      readObject(text, sink);
    } else if (header != null && !text.startsWith("#")) {
      readRow(line, sink);
    } else if (!readHeader(line)) {
      sink.skip(
          text.startsWith("#")
              ? "comments"
              : "lines with no header above them, such as link,duration_us,outcome");
    }
  }

  @Override
  public void preview(String line) {
    if (!line.strip().startsWith("{")) {
      readHeader(line);
    }
  }

  @Override
  public void end(Sink sink) {
    if (csv.inQuote()) {
      sink.unreadable("the input ends inside a quoted cell.");
      csv.forget();
    }
  }

  private void readRow(String line, Sink sink) {
    Optional<List<String>> row = csv.next(line).filter(cells -> !Csv.isBlank(cells));
    Layout layout = header;
    if (row.isEmpty() || layout == null) {
      return;
    }
    try {
      Csv.checkWidth(row.get(), layout.headings().size());
      layout.read(row.get(), sink);
    } catch (InputException e) {
      if (!readHeader(line)) {
        throw e;
      }
    }
  }

  /** NumPy writes its headers as comments. */
  private boolean readHeader(String line) {
    if (!HEADER_WORD.matcher(line).find()) {
      return false;
    }
    String text = line.replaceFirst("^\\s*#", "");
    for (char separator : Csv.SEPARATORS) {
      Optional<List<String>> cells = Csv.split(text, separator).filter(Layout::isHeader);
      if (cells.isPresent()) {
        // Under a header that is refused, rows must not be read in the last one's units.
        header = null;
        header = new Layout(cells.get(), defaults, new Times(separator, decimal));
        csv = new Csv(separator);
        return true;
      }
    }
    return false;
  }

  private void readObject(String line, Sink sink) {
    JsonNode object;
    try {
      object = JSON.readTree(line.endsWith(",") ? line.substring(0, line.length() - 1) : line);
    } catch (JsonProcessingException e) {
      throw new InputException(Words.quote(line) + " is not one whole JSON object on one line.", e);
    }
    List<String> names = new ArrayList<>();
    List<String> values = new ArrayList<>();
    object.forEachEntry(
        (name, value) -> {
          names.add(name);
          values.add(text(value));
        });
    if (lastObject == null || !lastObject.headings().equals(names)) {
      lastObject = new Layout(names, defaults, new Times(',', "point"));
    }
    lastObject.read(values, sink);
  }

  /** A link may be a list or an object that holds its two ends. */
  private static String text(JsonNode value) {
    if (value.isContainerNode()) {
      return String.join(", ", value.valueStream().map(JsonNode::asText).toList());
    }
    return value.isNull() ? "" : value.asText().strip();
  }
}
