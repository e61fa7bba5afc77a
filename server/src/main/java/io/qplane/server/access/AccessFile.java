package io.qplane.server.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.function.UnaryOperator;

/** Reads and changes the file that lists the callers. */
public final class AccessFile {
  private AccessFile() {}

  public static Roster read(Path file) {
    return AccessText.parse(TextFiles.read(file), file.toString());
  }

  /**
   * Changes the file, or makes it for its owner's eyes only, and returns the new roster. Changes
   * take turns, also across processes, and a reader sees the whole of the old or the new text.
   */
  @CanIgnoreReturnValue
  public static synchronized Roster change(Path given, UnaryOperator<Roster> change)
      throws IOException {
    Path file = Files.exists(given) ? given.toRealPath() : given.toAbsolutePath();
    if (Files.isDirectory(file)) {
      throw new InputException(given + ": this is a folder, not a file.");
    }
    Path folder = file.resolveSibling(".");
    if (!Files.isDirectory(folder)) {
      throw new InputException(given + ": its folder does not exist.");
    }
    // A mistake must leave nothing behind, not even the lock.
    Roster unused = change.apply(readOrEmpty(given));
    Path lock = file.resolveSibling("." + file.getFileName() + ".lock");
    try (FileChannel turn = FileChannel.open(lock, CREATE, WRITE)) {
      turn.lock();
      Roster next = change.apply(readOrEmpty(given));
      replace(file, folder, AccessText.format(next));
      return next;
    }
  }

  /** An administrator may have made the file empty, to give it its owner and mode. */
  private static Roster readOrEmpty(Path file) throws IOException {
    return Files.notExists(file) || Files.size(file) == 0 ? Roster.EMPTY : read(file);
  }

  private static void replace(Path file, Path folder, String text) throws IOException {
    Path draft = Files.createTempFile(folder, ".access", ".tmp");
    try {
      Files.writeString(draft, text, UTF_8);
      try (FileChannel channel = FileChannel.open(draft, WRITE)) {
        channel.force(true);
      }
      if (Files.exists(file)) {
        copyOwnership(file, draft);
      }
      Files.move(draft, file, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** A server that could no longer read the file would go on accepting a revoked token. */
  private static void copyOwnership(Path from, Path to) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    if (view != null) {
      PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
      view.setOwner(old.owner());
      view.setGroup(old.group());
      view.setPermissions(old.permissions());
    }
  }
}
