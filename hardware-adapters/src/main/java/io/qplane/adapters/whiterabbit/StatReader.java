package io.qplane.adapters.whiterabbit;

import static io.qplane.v1.Timestamping.TIMESTAMPING_HARDWARE;

import io.qplane.adapters.LineReader;
import io.qplane.adapters.Samples;
import io.qplane.adapters.Sink;
import io.qplane.adapters.input.LinkState;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads {@code stat} lines. The latency is half the round trip {@code mu}, since {@code dms}
 * changed its meaning between versions. Before the servo tracks the phase, values are plausible but
 * wrong.
 */
final class StatReader implements LineReader {
  private static final Pattern ESCAPE = Pattern.compile("\\e\\[[\\d;?]*+[A-Za-z]");
  private static final Pattern FIELD = Pattern.compile("(?<!\\S)(\\w++):('[^']*+'|\\S*+)");
  private static final Pattern PICOS = Pattern.compile("-?\\d{1,18}");

  private final LinkState state;
  private String lastUpdate = "";

  StatReader(LinkState state) {
    this.state = state;
  }

  @Override
  public void read(String line, Sink sink) {
    Map<String, String> fields = fields(line);
    String link = fields.getOrDefault("lnk", "");
    if (fields.isEmpty()) {
      if (line.indexOf('\uFFFD') >= 0) {
        throw new InputException("this is not text. On a serial port, check baud.");
      }
      sink.skip("console text other than stat lines");
      return;
    }
    if (!(link.equals("0") || link.equals("1")) || !fields.containsKey("lock")) {
      throw damaged(line);
    }
    state.report(link.equals("1"), sink);
    if (link.equals("0")) {
      sink.skip("the link is down");
    } else if (!fields.containsKey("ss") && !fields.containsKey("mu")) {
      sink.skip("no delay, as on a master; read the slave's console");
    } else if (!"1".equals(fields.get("lock"))
        || !"1".equals(fields.get("sv"))
        || !"'TRACK_PHASE'".equals(fields.get("ss"))) {
      sink.skip("the servo is not locked in TRACK_PHASE");
    } else {
      measure(line, fields, sink);
    }
  }

  private void measure(String line, Map<String, String> fields, Sink sink) {
    String mu = fields.getOrDefault("mu", "");
    // The core prints more after mu, so a line that ends with it may have lost digits.
    if (!PICOS.matcher(mu).matches() || line.endsWith("mu:" + mu)) {
      throw damaged(line);
    }
    long roundTrip = Long.parseLong(mu);
    String update = fields.getOrDefault("ucnt", "");
    if (roundTrip <= 0) {
      sink.skip("round trips that are zero or negative");
    } else if (!update.isEmpty() && update.equals(lastUpdate)) {
      sink.skip("repeats of one update");
    } else {
      lastUpdate = update;
      sink.accept(Samples.classical(state.link(), roundTrip / 2, TIMESTAMPING_HARDWARE));
    }
  }

  /** Starts at the last {@code lnk}: a prompt or the stump of a line may stand in front. */
  private static Map<String, String> fields(String line) {
    String text = ESCAPE.matcher(line).replaceAll("");
    Map<String, String> fields = new HashMap<>();
    int start = text.lastIndexOf("lnk:");
    Matcher field = FIELD.matcher(start < 0 ? "" : text.substring(start));
    while (field.find()) {
      fields.putIfAbsent(field.group(1), field.group(2));
    }
    return fields;
  }

  private static InputException damaged(String line) {
    return new InputException(Words.quote(line) + " is cut off or damaged.");
  }
}
