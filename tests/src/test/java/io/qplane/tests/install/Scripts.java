package io.qplane.tests.install;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/** Shell scripts and command lines for tests. */
final class Scripts {
  private Scripts() {}

  @CanIgnoreReturnValue
  static Path write(Path file, String body) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, "#!/bin/sh\n" + body + "\n");
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  /** Returns the command that runs a line of shell in a folder. */
  static List<Object> in(Path folder, String line) {
    return List.of("/bin/sh", "-c", "cd \"$0\" && " + line, folder);
  }
}
