package io.qplane.adapters.ibm;

import io.qplane.adapters.Adapter;
import io.qplane.adapters.Settings;
import io.qplane.adapters.Source;
import io.qplane.adapters.calibration.Calibration;
import io.qplane.adapters.calibration.CalibrationFile;
import io.qplane.adapters.input.Times;
import io.qplane.formats.Node;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;

/** Reads backend properties as JSON, or the CSV download. */
public final class IbmAdapter implements Adapter {
  @Override
  public String format() {
    return "ibm";
  }

  @Override
  public Map<String, String> options() {
    return Map.of("statistic", CalibrationFile.STATISTIC_HELP, "decimal", Times.DECIMAL_HELP);
  }

  @Override
  public Source configure(Settings settings) {
    String decimal = settings.choice("decimal", "point", "comma").orElse("");
    return new CalibrationFile(
        settings,
        (text, name) ->
            text.stripLeading().startsWith("{") || name.endsWith(".json")
                ? properties(Node.parse(text, name))
                : CalibrationTable.parse(text, name, decimal));
  }

  private static Calibration properties(Node root) {
    Calibration calibration = new Calibration();
    List<Node> qubits = root.get("qubits").items();
    for (int i = 0; i < qubits.size(); i++) {
      Map<String, Node> values = new HashMap<>();
      for (Node value : qubits.get(i).named("qubit " + i).items()) {
        values.put(value.get("name").text().toUpperCase(Locale.ROOT), value);
      }
      Node operational = values.get("OPERATIONAL");
      if (operational == null || isYes(operational.get("value").text())) {
        calibration.add(Integer.toString(i), time("T1", values), time("T2", values));
      }
    }
    return calibration;
  }

  private static boolean isYes(String value) {
    return !value.matches("(?i)0(\\.0*)?|false");
  }

  private static OptionalLong time(String name, Map<String, Node> values) {
    Node value = values.get(name);
    return value == null ? OptionalLong.empty() : Calibration.time(name, value);
  }
}
