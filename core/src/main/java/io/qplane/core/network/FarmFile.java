package io.qplane.core.network;

import io.qplane.formats.Node;
import io.qplane.formats.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads farm files, in YAML or JSON. */
public final class FarmFile {
  private static final List<String> QPU_KEYS =
      List.of(
          "qubits", "t1", "t2", "max_circuits", "repeater", "swap_success", "communication_qubits");
  private static final List<String> LINK_KEYS = List.of("entanglement", "classical");

  private FarmFile() {}

  public static Farm read(Path file) {
    return from(Node.read(file));
  }

  public static Farm from(Node farm) {
    farm.allowKeys("defaults", "qpus", "links");
    Optional<Node> defaults = farm.find("defaults").map(n -> n.allowKeys("qpu", "link"));
    Optional<Node> qpuDefaults = defaults.flatMap(n -> n.find("qpu")).map(n -> allow(n, QPU_KEYS));
    Optional<Node> linkDefaults =
        defaults.flatMap(n -> n.find("link")).map(n -> allow(n, LINK_KEYS));

    Farm.Builder builder = new Farm.Builder();
    for (Node item : farm.get("qpus").items()) {
      String id = allow(item, QPU_KEYS, "id").get("id").text();
      Fields fields = new Fields(item.named("QPU " + id), qpuDefaults);
      fields.own().check(() -> builder.add(qpu(id, fields)));
    }
    for (Node item : farm.find("links").map(Node::items).orElse(List.of())) {
      String a = allow(item, LINK_KEYS, "a", "b").get("a").text();
      String b = item.get("b").text();
      Fields fields = new Fields(item.named("link " + a + "-" + b), linkDefaults);
      long entanglement = fields.get("entanglement").picos();
      long classical = fields.get("classical").picos();
      fields.own().check(() -> builder.add(new Link(a, b, entanglement, classical)));
    }
    return builder.build();
  }

  private static Qpu qpu(String id, Fields fields) {
    return new Qpu(
        id,
        fields.get("qubits").integer(0, Qpu.MAX_QUBITS),
        fields.get("t1").picos(),
        fields.get("t2").picos(),
        fields.limit("max_circuits"),
        fields.find("repeater").map(Node::bool).orElse(true),
        fields.find("swap_success").map(Node::nonNegative).orElse(Qpu.DEFAULT_SWAP_SUCCESS),
        fields.limit("communication_qubits"));
  }

  private static Node allow(Node node, List<String> keys, String... more) {
    return node.allowKeys(Stream.concat(Stream.of(more), keys.stream()).toArray(String[]::new));
  }

  /** An entry's own values, with the file's defaults behind them. */
  private record Fields(Node own, Optional<Node> defaults) {
    Optional<Node> find(String key) {
      return own.find(key).or(() -> defaults.flatMap(node -> node.find(key)));
    }

    Node get(String key) {
      return find(key)
          .orElseThrow(
              () -> own.error(Words.quote(key) + " is missing. Set it here or under defaults."));
    }

    int limit(String key) {
      return find(key)
          .filter(node -> !node.text().equalsIgnoreCase("unlimited"))
          .map(node -> node.integer(1, Qpu.UNLIMITED))
          .orElse(Qpu.UNLIMITED);
    }
  }
}
