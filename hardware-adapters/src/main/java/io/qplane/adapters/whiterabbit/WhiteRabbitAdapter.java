package io.qplane.adapters.whiterabbit;

import io.qplane.adapters.Adapter;
import io.qplane.adapters.Settings;
import io.qplane.adapters.Source;
import io.qplane.adapters.input.Addresses;
import io.qplane.adapters.input.Inputs;
import io.qplane.adapters.input.LinkState;
import io.qplane.formats.Words;
import java.util.Map;

/** Reads the output of {@code stat} from a serial port, a TCP console or a log. */
public final class WhiteRabbitAdapter implements Adapter {
  @Override
  public String format() {
    return "white-rabbit";
  }

  @Override
  public Map<String, String> options() {
    return Map.of(
        "serial", "Read this serial port, such as /dev/ttyUSB0, instead of a file.",
        "baud", "The serial port's speed. Default: 115200.",
        "tcp", "Read the console at HOST:PORT instead of a file.",
        "command", "What to type on the console, or none. Default: stat on.");
  }

  @Override
  public Source configure(Settings settings) {
    StatReader reader = new StatReader(new LinkState(settings.link(), settings.live()));
    String input = Inputs.which(settings, "file", "serial", "tcp");
    if (input.equals("file")) {
      return settings.lines(reader);
    }
    Line.Opener opener =
        input.equals("tcp")
            ? TcpLine.opener(Addresses.of(settings, "tcp"))
            : SerialLine.opener(settings.path("serial").orElseThrow(), baud(settings));
    String command = settings.text("command").orElse("stat on");
    return new Console(
        settings.text(input).orElseThrow(),
        opener,
        command.equalsIgnoreCase("none") ? "" : command,
        reader);
  }

  private static int baud(Settings settings) {
    String baud = settings.text("baud").orElse("115200");
    if (!baud.matches("[1-9]\\d{1,7}")) {
      throw settings.error("baud", Words.quote(baud) + " is not a speed, such as 115200.");
    }
    return Integer.parseInt(baud);
  }
}
