package io.qplane.tests.compatibility;

import io.qplane.testing.Needs;
import java.nio.file.Path;

/** The stored files that say what earlier versions promised. */
final class Recordings {
  static final Path FOLDER = Needs.projectRoot().resolve("tests/src/test/compatibility");

  private Recordings() {}

  /** Returns whether this run was started with {@code -Dqplane.record}, to write the files anew. */
  static boolean wanted() {
    return Boolean.getBoolean("qplane.record");
  }
}
