package io.qplane.adapters.input;

import com.google.common.net.HostAndPort;
import io.qplane.adapters.Settings;
import io.qplane.formats.Words;

/** Options that are socket addresses. */
public final class Addresses {
  private Addresses() {}

  /** Returns an option of the form {@code HOST:PORT}. The host is not looked up. */
  public static HostAndPort of(Settings settings, String option) {
    String text = settings.text(option).orElse("");
    try {
      HostAndPort address = HostAndPort.fromString(text);
      if (address.getPortOrDefault(0) > 0 && !address.getHost().isEmpty()) {
        return address;
      }
    } catch (IllegalArgumentException malformed) {
      // Reported below, like an address with no port.
    }
    throw settings.error(option, Words.quote(text) + " is not HOST:PORT, as in 127.0.0.1:7571.");
  }
}
