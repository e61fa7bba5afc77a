package io.qplane.adapters.agent;

import io.qplane.adapters.Adapter;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;

/** The adapters on the class path. */
final class Adapters {
  private final Map<String, Adapter> byFormat = new TreeMap<>();

  Adapters() {
    try {
      for (Adapter adapter : ServiceLoader.load(Adapter.class)) {
        Adapter other = byFormat.put(adapter.format().toLowerCase(Locale.ROOT), adapter);
        if (other != null) {
          throw new InputException(
              "both %s and %s claim the format %s."
                  .formatted(other.getClass(), adapter.getClass(), Words.quote(adapter.format())));
        }
      }
    } catch (ServiceConfigurationError e) {
      throw new InputException("an adapter cannot be loaded: " + e.getMessage(), e);
    }
  }

  Collection<Adapter> all() {
    return byFormat.values();
  }

  Adapter named(String format) {
    Adapter adapter = byFormat.get(format.toLowerCase(Locale.ROOT));
    if (adapter == null) {
      throw new InputException(
          "unknown format %s. The formats are %s."
              .formatted(Words.quote(format), String.join(", ", byFormat.keySet())));
    }
    return adapter;
  }
}
