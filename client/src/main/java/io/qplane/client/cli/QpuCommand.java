package io.qplane.client.cli;

import io.qplane.client.QplaneClient;
import io.qplane.formats.InputException;
import io.qplane.v1.Farm;
import io.qplane.v1.FarmChange;
import io.qplane.v1.Qpu;
import io.qplane.v1.QpuConfig;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code qplane qpu}. */
@Command(name = "qpu", description = "Add, change, drain or remove QPUs while the farm runs.")
public final class QpuCommand {
  @Command(description = "Add QPUs. Needs --qubits, --t1 and --t2.")
  void add(
      @Mixin Settings settings,
      @Parameters(arity = "1..*", paramLabel = "QPU", description = "Their ids.") List<String> ids,
      @Mixin Output output,
      @Mixin ClientOptions server) {
    QpuConfig config = settings.config.build();
    if (!config.hasQubits() || !config.hasT1Ps() || !config.hasT2Ps()) {
      throw new InputException("a new QPU needs --qubits, --t1 and --t2.");
    }
    change(ids, id -> FarmChange.newBuilder().setAddQpu(with(id, config)), output, server);
  }

  @Command(description = "Change the given settings of QPUs.")
  void set(
      @Mixin Settings settings,
      @Parameters(arity = "1..*", paramLabel = "QPU", description = "Their ids.") List<String> ids,
      @Mixin Output output,
      @Mixin ClientOptions server) {
    if (settings.config.getAllFields().isEmpty()) {
      throw new InputException("name a setting to change, such as --qubits 20.");
    }
    update(ids, settings.config, output, server);
  }

  @Command(description = "Place nothing new on QPUs. They keep their leases and still relay.")
  void drain(
      @Parameters(arity = "1..*", paramLabel = "QPU", description = "Their ids.") List<String> ids,
      @Mixin Output output,
      @Mixin ClientOptions server) {
    update(ids, QpuConfig.newBuilder().setDraining(true), output, server);
  }

  @Command(description = "Mark QPUs as failed. They relay nothing, and their leases get a fault.")
  void down(
      @Parameters(arity = "1..*", paramLabel = "QPU", description = "Their ids.") List<String> ids,
      @Mixin Output output,
      @Mixin ClientOptions server) {
    update(ids, QpuConfig.newBuilder().setDown(true), output, server);
  }

  @Command(description = "Return QPUs that are draining or down to service.")
  void resume(
      @Parameters(arity = "1..*", paramLabel = "QPU", description = "Their ids.") List<String> ids,
      @Mixin Output output,
      @Mixin ClientOptions server) {
    update(ids, QpuConfig.newBuilder().setDraining(false).setDown(false), output, server);
  }

  @Command(description = "Remove QPUs and their links. Refused while a lease has a part on one.")
  void remove(
      @Parameters(arity = "1..*", paramLabel = "QPU", description = "Their ids.") List<String> ids,
      @Mixin Output output,
      @Mixin ClientOptions server) {
    try (QplaneClient client = server.connect()) {
      client.changeFarm(
          ids.stream().map(id -> FarmChange.newBuilder().setRemoveQpu(id).build()).toList());
    }
    for (String id : ids) {
      if (output.json()) {
        output.print(new Json().put("id", id).put("removed", true));
      } else {
        output.line("Removed QPU " + id + ".");
      }
    }
  }

  private static void update(
      List<String> ids, QpuConfig.Builder config, Output output, ClientOptions server) {
    change(
        ids, id -> FarmChange.newBuilder().setUpdateQpu(with(id, config.build())), output, server);
  }

  private static void change(
      List<String> ids,
      Function<String, FarmChange.Builder> change,
      Output output,
      ClientOptions server) {
    try (QplaneClient client = server.connect()) {
      Farm farm = client.changeFarm(ids.stream().map(id -> change.apply(id).build()).toList());
      List<Qpu> changed = farm.getQpusList().stream().filter(q -> ids.contains(q.getId())).toList();
      Listing.print(output, changed, FarmPrinter::qpus, "");
    }
  }

  private static FarmChange.QpuChange with(String id, QpuConfig config) {
    return FarmChange.QpuChange.newBuilder().setId(id).setConfig(config).build();
  }

  /** The keys of a QPU in a farm file, as options. */
  static final class Settings {
    private final QpuConfig.Builder config = QpuConfig.newBuilder();

    @Option(
        names = "--qubits",
        paramLabel = "N",
        order = 1,
        description = "The qubits that circuits may use.")
    void qubits(int value) {
      config.setQubits(value);
    }

    @Option(
        names = "--t1",
        paramLabel = "TIME",
        converter = Picoseconds.class,
        order = 2,
        description = "The relaxation time, such as 350us.")
    void t1(long value) {
      config.setT1Ps(value);
    }

    @Option(
        names = "--t2",
        paramLabel = "TIME",
        converter = Picoseconds.class,
        order = 3,
        description = "The dephasing time.")
    void t2(long value) {
      config.setT2Ps(value);
    }

    @Option(
        names = "--max-circuits",
        paramLabel = "N",
        order = 4,
        description = "The most circuits at once; 0 for no limit.")
    void maxCircuits(int value) {
      config.setMaxCircuits(value);
    }

    @Option(
        names = "--repeater",
        paramLabel = "true|false",
        arity = "1",
        order = 5,
        description = "Whether it relays entanglement for other QPUs.")
    void repeater(boolean value) {
      config.setRepeater(value);
    }

    @Option(
        names = "--swap-success",
        paramLabel = "P",
        order = 6,
        description = "The chance that an entanglement swap here succeeds.")
    void swapSuccess(double value) {
      config.setSwapSuccess(value);
    }

    @Option(
        names = "--communication-qubits",
        paramLabel = "N",
        order = 7,
        description = "The ebit halves that one part may hold at once; 0 for no limit.")
    void communicationQubits(int value) {
      config.setCommunicationQubits(value);
    }
  }
}
