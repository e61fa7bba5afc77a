package io.qplane.adapters.records;

import io.qplane.adapters.Adapter;
import io.qplane.adapters.Settings;
import io.qplane.adapters.Source;
import io.qplane.adapters.input.Times;
import java.util.Map;

/** Reads one measurement from each row of CSV or each line of JSON. */
public final class RecordsAdapter implements Adapter {
  @Override
  public String format() {
    return "records";
  }

  @Override
  public Map<String, String> options() {
    return Map.of(
        "kind", "entanglement or classical, for records that do not say.",
        "unit", "ps, ns, us, ms or s, for records that do not say.",
        "decimal", Times.DECIMAL_HELP);
  }

  @Override
  public Source configure(Settings settings) {
    Defaults defaults = new Defaults(settings);
    return settings.lines(
        new RecordReader(defaults, settings.choice("decimal", "point", "comma").orElse("")));
  }
}
