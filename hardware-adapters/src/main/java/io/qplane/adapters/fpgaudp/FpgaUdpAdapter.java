package io.qplane.adapters.fpgaudp;

import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import io.qplane.adapters.Adapter;
import io.qplane.adapters.Settings;
import io.qplane.adapters.Source;
import io.qplane.adapters.input.Addresses;
import io.qplane.adapters.input.Inputs;
import io.qplane.formats.Words;
import io.qplane.v1.LinkId;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Listens for datagrams, or reads a recording of them. */
public final class FpgaUdpAdapter implements Adapter {
  @Override
  public String format() {
    return "fpga-udp";
  }

  @Override
  public Map<String, String> options() {
    return Map.of(
        "listen", "Receive datagrams at HOST:PORT instead of reading a file.",
        "senders", "Take datagrams only from these IP addresses, separated by commas.");
  }

  @Override
  public Source configure(Settings settings) {
    Map<Integer, LinkId> links = links(settings);
    Receiver receiver =
        new Receiver(links.isEmpty() ? Optional.of(settings.link()) : Optional.empty(), links);
    return Inputs.which(settings, "listen", "file").equals("listen")
        ? new UdpListener(Addresses.of(settings, "listen"), senders(settings), receiver)
        : Inputs.source(settings, name -> new CaptureDecoder(name, receiver));
  }

  private static Map<Integer, LinkId> links(Settings settings) {
    Map<Integer, LinkId> links = new HashMap<>();
    settings
        .links()
        .forEach(
            (number, link) -> {
              if (!number.matches("\\d{1,5}") || Integer.parseInt(number) > 0xFFFF) {
                throw settings.error(
                    "links", Words.quote(number) + " is not a link number from 0 to 65535.");
              }
              links.put(Integer.parseInt(number), link);
            });
    return links;
  }

  private static Set<InetAddress> senders(Settings settings) {
    Set<InetAddress> senders = new HashSet<>();
    String text = settings.text("senders").orElse("");
    for (String sender : Splitter.on(',').trimResults().omitEmptyStrings().split(text)) {
      if (!InetAddresses.isInetAddress(sender)) {
        throw settings.error("senders", Words.quote(sender) + " is not an IP address.");
      }
      senders.add(InetAddresses.forString(sender));
    }
    return senders;
  }
}
