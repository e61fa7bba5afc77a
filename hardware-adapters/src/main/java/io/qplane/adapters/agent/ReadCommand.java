package io.qplane.adapters.agent;

import com.google.common.base.Ticker;
import io.qplane.adapters.Adapter;
import io.qplane.adapters.input.Inputs;
import io.qplane.adapters.input.Links;
import io.qplane.client.cli.Exit;
import io.qplane.client.cli.Output;
import io.qplane.formats.InputException;
import io.qplane.v1.LinkId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code qplane agent read}. */
@Command(
    name = "read",
    description = "Print what an adapter makes of a recording or a device. Needs no server.",
    footer = "%nExample: qplane agent read --format ptp4l /var/log/ptp4l.log")
public final class ReadCommand implements Callable<Integer> {
  private static final Set<String> OWN_FLAGS =
      Set.of("--format", "--links", "--json", "--help", "--version");

  private final Map<String, OptionSpec> flags = new HashMap<>();

  @Option(
      names = "--format",
      required = true,
      paramLabel = "NAME",
      description = "ptp4l, white-rabbit, ptu, records, fpga-udp, ibm, braket, or one of your own.")
  private String format;

  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "The recording, or - for standard input.")
  private @Nullable String file;

  @Option(
      names = "--links",
      paramLabel = "NAME=A-B",
      description = "The link that the equipment calls NAME. Repeat it for others.")
  private Map<String, String> links = new LinkedHashMap<>();

  @Mixin private Output output;

  /** Gives every option of an agent file a flag, also those of a lab's own adapters. */
  @Spec
  void addFlags(CommandSpec spec) {
    options()
        .forEach(
            (option, help) -> {
              String flag = SourceSettings.flag(option);
              if (!OWN_FLAGS.contains(flag) && spec.findOption(flag) == null) {
                OptionSpec added =
                    OptionSpec.builder(flag)
                        .type(String.class)
                        .paramLabel("VALUE")
                        .description(help.replace("%", "%%"))
                        .order(flags.size())
                        .build();
                spec.addOption(added);
                flags.put(option, added);
              }
            });
  }

  private static Map<String, String> options() {
    Map<String, String> options = new LinkedHashMap<>();
    options.put("link", "The link that is measured, such as q0-q1.");
    options.put("qpu", "The QPU that is measured.");
    options.put("timestamping", "hardware, software or simulated: what timed the latencies.");
    options.put("from", "As in an agent file. A recording is always read from its start.");
    try {
      for (Adapter adapter : new Adapters().all()) {
        adapter.options().entrySet().stream()
            .sorted(Map.Entry.comparingByKey())
            .forEach(
                option ->
                    options.merge(
                        option.getKey(),
                        adapter.format() + ": " + option.getValue(),
                        (known, more) ->
                            known.endsWith(option.getValue())
                                ? adapter.format() + ", " + known
                                : known + " " + more));
      }
    } catch (InputException reportedWhenTheCommandRuns) {
      return options;
    }
    return options;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Adapter adapter = new Adapters().named(format);
    Printing sink = new Printing(new SamplePrinter(output));
    SourceSettings.ofFlags(values(), namedLinks(), false).configure(adapter).run(sink);
    String counts = (sink.counts() + ". " + sink.skipReasons()).strip();
    if (sink.samples() == 0 && !sink.described) {
      String name = file == null ? adapter.format() : Inputs.name(Path.of(file));
      String why = sink.skipReasons();
      if (sink.reasons().isEmpty()) {
        why = "It holds no measurements.";
      } else if (!sink.reasons().equals(why)) {
        why = "What is wrong with it is said above. " + why;
      }
      throw new InputException(name + " gave no samples. " + why.strip());
    } else if (!sink.described) {
      output.note(counts);
    }
    return Exit.DONE;
  }

  private Map<String, String> values() {
    Map<String, String> values = new HashMap<>();
    if (file != null) {
      values.put("file", file);
    }
    flags.forEach(
        (option, flag) -> {
          if (flag.getValue() instanceof String value) {
            values.put(option, value.strip());
          }
        });
    return values;
  }

  private Map<String, LinkId> namedLinks() {
    Map<String, LinkId> named = new LinkedHashMap<>();
    links.forEach((name, ends) -> named.put(name, Links.parse(ends)));
    return named;
  }

  private final class Printing extends Tally {
    private final SamplePrinter printer;
    private final Set<String> toldReasons = new HashSet<>();
    private boolean described;

    Printing(SamplePrinter printer) {
      super(printer::print, output::note, Ticker.systemTicker());
      this.printer = printer;
    }

    /** A device has no end at which to sum up. */
    @Override
    public synchronized void skip(String reason) {
      super.skip(reason);
      if (file == null && toldReasons.add(reason)) {
        output.note("Skipping: " + reason + ".");
      }
    }

    @Override
    public void describe(Map<String, ?> facts) {
      described = true;
      printer.print(facts);
    }
  }
}
