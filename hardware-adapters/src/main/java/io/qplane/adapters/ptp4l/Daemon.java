package io.qplane.adapters.ptp4l;

import io.qplane.adapters.Samples;
import io.qplane.adapters.Sink;
import io.qplane.adapters.input.LinkState;
import io.qplane.v1.Timestamping;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the log has shown of one ptp4l process.
 *
 * <p>Its delays name no port: they belong to whichever one follows a master. Unless the user names
 * the link's port, it is the first that does so.
 */
final class Daemon {
  static final Set<String> FOLLOWING = Set.of("UNCALIBRATED", "SLAVE");
  static final Set<String> BROKEN = Set.of("FAULTY", "DISABLED");

  private static final String HARDWARE_CLOCK = "selected /dev/ptp";
  private static final Pattern EVENT =
      Pattern.compile(
          "port (\\d{1,4})(?: \\(([^)]*)\\))?: (?:link (up|down)|([A-Z_]+) to ([A-Z_]+) on .*)");

  private final LinkState state;
  private final Optional<String> namedPort;
  private final Set<String> brokenPorts = new HashSet<>();
  private Timestamping timestamping = Timestamping.TIMESTAMPING_UNSPECIFIED;
  private String linkPort = "";
  private boolean followsElsewhere;

  Daemon(LinkState state, Optional<String> namedPort) {
    this.state = state;
    this.namedPort = namedPort;
  }

  static boolean isEvent(String message) {
    return message.startsWith(HARDWARE_CLOCK) || EVENT.matcher(message).matches();
  }

  /** ptp4l names a hardware clock before it starts its management port, 0, or else has none. */
  void learnTimestamping(String message) {
    if (message.startsWith(HARDWARE_CLOCK)) {
      timestamping = Timestamping.TIMESTAMPING_HARDWARE;
    } else if (isStart(message) && timestamping == Timestamping.TIMESTAMPING_UNSPECIFIED) {
      timestamping = Timestamping.TIMESTAMPING_SOFTWARE;
    }
  }

  private static boolean isStart(String message) {
    return message.startsWith("port 0") && message.contains("INITIALIZING to LISTENING");
  }

  void event(String message, Sink sink) {
    if (isStart(message)) {
      linkPort = "";
      followsElsewhere = false;
    }
    Matcher event = EVENT.matcher(message);
    if (!event.matches() || event.group(1).equals("0")) {
      return;
    }
    String port = event.group(1);
    String to = Optional.ofNullable(event.group(5)).orElse("");
    boolean ours =
        namedPort
            .map(name -> name.equals(port) || name.equals(event.group(2)))
            .orElse(linkPort.isEmpty() || linkPort.equals(port));
    if (FOLLOWING.contains(to)) {
      followsElsewhere = !ours;
      if (ours) {
        linkPort = port;
        brokenPorts.clear();
      }
    }
    if (!ours || to.equals("INITIALIZING")) {
      return;
    }
    if (BROKEN.contains(to) || "down".equals(event.group(3))) {
      brokenPorts.add(port);
    } else {
      brokenPorts.remove(port);
    }
    state.report(brokenPorts.isEmpty(), sink);
  }

  void delay(long picos, Sink sink) {
    if (followsElsewhere) {
      sink.skip("delays to a master on another port");
    } else if (picos <= 0) {
      sink.skip("delays that are zero or negative");
    } else {
      brokenPorts.clear();
      state.report(true, sink);
      sink.accept(Samples.classical(state.link(), picos, timestamping));
    }
  }
}
