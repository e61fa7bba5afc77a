package io.qplane.adapters.braket;

import io.qplane.adapters.Adapter;
import io.qplane.adapters.Settings;
import io.qplane.adapters.Source;
import io.qplane.adapters.calibration.Calibration;
import io.qplane.adapters.calibration.CalibrationFile;
import io.qplane.formats.Node;
import io.qplane.formats.Words;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;

/** Reads the {@code standardized} part of a device's capabilities. */
public final class BraketAdapter implements Adapter {
  @Override
  public String format() {
    return "braket";
  }

  @Override
  public Map<String, String> options() {
    return Map.of("statistic", CalibrationFile.STATISTIC_HELP);
  }

  @Override
  public Source configure(Settings settings) {
    return new CalibrationFile(settings, BraketAdapter::parse);
  }

  private static Calibration parse(String text, String name) {
    Node root = unwrap(Node.parse(text, name), name);
    // The GetDevice call nests the capabilities under this key.
    Node device = root.find("devicecapabilities").map(node -> unwrap(node, name)).orElse(root);
    Node standardized =
        device
            .find("standardized")
            .orElseThrow(
                () -> device.error("\"standardized\" is missing: this device gives no T1 or T2."));
    Node version = standardized.get("braketschemaheader").get("version");
    Calibration calibration = new Calibration();
    switch (version.text()) {
      case "1", "2" ->
          standardized
              .get("onequbitproperties")
              .entries()
              .forEach((id, qubit) -> calibration.add(id, time("T1", qubit), time("T2", qubit)));
      case "3" -> calibration.add("all", time("T1", standardized), time("T2", standardized));
      default ->
          throw version.error(Words.quote(version.text()) + " is not supported; 1, 2 and 3 are.");
    }
    return calibration;
  }

  /** Some tools save the capabilities as a JSON string that holds JSON. */
  private static Node unwrap(Node node, String name) {
    return node.isMapping() || node.isList() ? node : Node.parse(node.text(), name);
  }

  private static OptionalLong time(String name, Node owner) {
    return owner
        .find(name.toLowerCase(Locale.ROOT))
        .map(quantity -> Calibration.time(name, quantity))
        .orElse(OptionalLong.empty());
  }
}
