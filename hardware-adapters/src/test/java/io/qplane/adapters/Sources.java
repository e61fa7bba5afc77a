package io.qplane.adapters;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.util.concurrent.Uninterruptibles;
import io.qplane.adapters.agent.SourceSettings;
import io.qplane.adapters.input.Links;
import io.qplane.testing.Needs;
import io.qplane.v1.LinkId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Runs adapters. Options are written {@code name=value}, or {@code links.name=a-b}. */
public final class Sources {
  private Sources() {}

  public static Settings settings(boolean live, String... options) {
    return parse(live, Map.of(), options);
  }

  public static Source live(Adapter adapter, String... options) {
    return parse(true, Map.of(), options).configure(adapter);
  }

  /** Reads a recording as {@code agent read} does. */
  public static Collector read(Adapter adapter, Path file, String... options) throws Exception {
    Collector sink = new Collector();
    parse(false, Map.of("file", file.toString()), options).configure(adapter).run(sink);
    return sink;
  }

  /** Runs a source in the background until closed, and again whenever it fails. */
  public static AutoCloseable keepRunning(Source source, Collector sink) {
    Thread thread =
        new Thread(
            () -> {
              try {
                while (true) {
                  try {
                    source.run(sink);
                    return;
                  } catch (IOException | IllegalArgumentException e) {
                    sink.warn("failed: " + e.getMessage());
                    Thread.sleep(20);
                  }
                }
              } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
              }
            });
    thread.start();
    return () -> {
      thread.interrupt();
      Uninterruptibles.joinUninterruptibly(thread);
    };
  }

  public static Path recording(String name) {
    return Needs.shared("telemetry/" + name);
  }

  /** Returns the reference values of a recording. */
  public static JsonNode expected(String name) throws IOException {
    return new ObjectMapper().readTree(recording("expected.json").toFile()).get(name);
  }

  private static SourceSettings parse(boolean live, Map<String, String> given, String... options) {
    Map<String, String> values = new HashMap<>(given);
    Map<String, LinkId> links = new HashMap<>();
    for (String option : options) {
      String[] parts = option.split("=", 2);
      if (parts[0].startsWith("links.")) {
        links.put(parts[0].substring("links.".length()), Links.parse(parts[1]));
      } else {
        values.put(parts[0], parts[1]);
      }
    }
    return SourceSettings.ofFlags(values, links, live);
  }
}
