package io.qplane.client;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;

/** The host and port of one server. */
record Address(String host, int port) {
  private static final int DEFAULT_PORT = 7570;

  static Address parse(String text) {
    HostAndPort parsed;
    try {
      parsed = HostAndPort.fromString(text.strip()).withDefaultPort(DEFAULT_PORT);
    } catch (IllegalArgumentException e) {
      throw malformed(text);
    }
    String host = parsed.getHost();
    boolean named = host.matches("\\w[\\w.-]*");
    if (parsed.getPort() == 0 || !(named || InetAddresses.isInetAddress(host))) {
      throw malformed(text);
    }
    return new Address(host, parsed.getPort());
  }

  /** Asks no name server, since its answer could differ by the time we connect. */
  boolean isLoopback() {
    return host.equalsIgnoreCase("localhost")
        || (InetAddresses.isInetAddress(host) && InetAddresses.forString(host).isLoopbackAddress());
  }

  @Override
  public String toString() {
    return HostAndPort.fromParts(host, port).toString();
  }

  private static InputException malformed(String text) {
    return new InputException(
        Words.quote(text) + " is not a server address. Write, for example, 127.0.0.1:7570.");
  }
}
