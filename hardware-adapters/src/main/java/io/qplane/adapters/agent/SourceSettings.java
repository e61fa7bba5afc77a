package io.qplane.adapters.agent;

import static io.qplane.formats.Words.quote;

import io.qplane.adapters.Adapter;
import io.qplane.adapters.LineReader;
import io.qplane.adapters.Settings;
import io.qplane.adapters.Source;
import io.qplane.adapters.input.Inputs;
import io.qplane.adapters.input.LineDecoder;
import io.qplane.adapters.input.Links;
import io.qplane.formats.Durations;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import io.qplane.v1.LinkId;
import io.qplane.v1.Timestamping;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The options of one source, the same from a file as from flags. */
public final class SourceSettings implements Settings {
  static final List<String> COMMON =
      List.of("file", "from", "link", "links", "qpu", "timestamping");

  private final Map<String, String> values;
  private final Map<String, LinkId> links;
  private final Path folder;
  private final boolean live;
  private final BiFunction<String, String, InputException> errors;
  private final Set<String> asked = new HashSet<>();

  /** {@code errors} makes an exception of an option and a cause. */
  SourceSettings(
      Map<String, String> values,
      Map<String, LinkId> links,
      Path folder,
      boolean live,
      BiFunction<String, String, InputException> errors) {
    this.values = values;
    this.links = links;
    this.folder = folder;
    this.live = live;
    this.errors = errors;
  }

  /** Returns options as they are given on the command line. */
  public static SourceSettings ofFlags(
      Map<String, String> values, Map<String, LinkId> links, boolean live) {
    return new SourceSettings(
        values,
        links,
        Path.of(""),
        live,
        (option, cause) ->
            new InputException((option.equals("file") ? "FILE" : flag(option)) + ": " + cause));
  }

  static String flag(String option) {
    return "--" + option.replace('_', '-');
  }

  /** Returns the adapter's source, and refuses any option that would have no effect. */
  public Source configure(Adapter adapter) {
    Optional<Timestamping> timestamping =
        choice("timestamping", "hardware", "software", "simulated")
            .map(word -> Timestamping.valueOf("TIMESTAMPING_" + word.toUpperCase(Locale.ROOT)));
    Source source = adapter.configure(this);
    Set<String> given = new HashSet<>(values.keySet());
    if (!links.isEmpty()) {
      given.add("links");
    }
    for (String option : given) {
      if (!asked.contains(option)) {
        throw error(option, "this has no effect on this " + adapter.format() + " source.");
      }
    }
    return sink -> source.run(new TimestampingSink(sink, timestamping));
  }

  @Override
  public Optional<String> text(String option) {
    asked.add(option);
    return Optional.ofNullable(values.get(option));
  }

  @Override
  public Optional<Long> picos(String option) {
    return parsed(option, Durations::parsePicos);
  }

  @Override
  public Optional<Path> path(String option) {
    return parsed(
        option,
        text -> {
          if (text.isEmpty()) {
            throw new InputException("the path is empty.");
          }
          return text.equals("-") ? Inputs.STANDARD_INPUT : folder.resolve(text);
        });
  }

  @Override
  public Optional<String> choice(String option, String... choices) {
    Optional<String> word = text(option).map(text -> text.toLowerCase(Locale.ROOT));
    if (word.isPresent() && !List.of(choices).contains(word.get())) {
      throw error(
          option, quote(word.get()) + " is not one of: " + String.join(", ", choices) + ".");
    }
    return word;
  }

  @Override
  public LinkId link() {
    return parsed("link", Links::parse)
        .orElseGet(() -> unlessLive("link", "q0-q1", LinkId.getDefaultInstance()));
  }

  @Override
  public Map<String, LinkId> links() {
    asked.add("links");
    return links;
  }

  @Override
  public String qpu() {
    return parsed("qpu", id -> Words.checkId("QPU id", id))
        .orElseGet(() -> unlessLive("qpu", "q0", ""));
  }

  @Override
  public boolean live() {
    return live;
  }

  @Override
  public Source lines(LineReader reader) {
    return Inputs.source(this, name -> new LineDecoder(name, reader));
  }

  @Override
  public InputException error(String option, String cause) {
    return errors.apply(option, cause);
  }

  private <T> T unlessLive(String option, String example, T standIn) {
    if (live) {
      throw error(
          option, "missing. Say what this source measures, as in " + option + ": " + example + ".");
    }
    return standIn;
  }

  private <T> Optional<T> parsed(String option, Function<String, T> parser) {
    try {
      return text(option).map(parser);
    } catch (IllegalArgumentException e) {
      throw error(option, String.valueOf(e.getMessage()));
    }
  }
}
