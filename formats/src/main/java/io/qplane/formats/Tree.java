package io.qplane.formats;

import java.util.List;
import java.util.Map;

/** What YAML and JSON have in common, with the line on which each value starts. */
sealed interface Tree {
  int line();

  record Nothing(int line) implements Tree {}

  record Scalar(int line, String text) implements Tree {}

  record Sequence(int line, List<Tree> items) implements Tree {}

  /** Entries in file order, by lower-case key. */
  record Mapping(int line, Map<String, Entry> entries) implements Tree {}

  record Entry(int line, String key, Tree value) {}
}
