package io.qplane.adapters.records;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The fields of a record that matter. Others, such as attempts and fidelity, are passed over. */
enum Column {
  LINK("link", "link_id"),
  A("a"),
  B("b"),
  KIND("kind"),
  DURATION("duration", "latency"),
  START("start", "start_time"),
  END("end", "end_time"),
  UNIT("unit"),
  OUTCOME("outcome", "status", "result", "success"),
  FAILED("failed"),
  TIMESTAMPING("timestamping");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> names;

  Column(String... names) {
    this.names = List.of(names);
  }

  static Optional<Column> named(String name) {
    return Stream.of(values()).filter(column -> column.names.contains(name)).findFirst();
  }

  /** Returns the usual name, which wins where a header also has one of the others. */
  String label() {
    return names.get(0);
  }
}
