package io.qplane.server.access;

import io.qplane.formats.InputException;
import io.qplane.formats.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A value that follows some files, and keeps its last good state while they are damaged or gone. It
 * compares contents, since modification times mislead on shared and on copied files.
 */
final class Reread<T> {
  private static final Logger log = LoggerFactory.getLogger(Security.class);

  private final List<Path> files;
  private final Function<List<String>, T> parser;
  private List<String> texts;
  private volatile T value;
  private volatile String trouble = "";

  /** Throws the parser's {@link InputException} if there is no good state to begin with. */
  Reread(List<Path> files, Function<List<String>, T> parser) {
    this.files = files;
    this.parser = parser;
    texts = read(files);
    value = parser.apply(texts);
  }

  T get() {
    return value;
  }

  boolean damaged() {
    return !trouble.isEmpty();
  }

  /** Returns whether there is a new value. One thread at a time may call it. */
  boolean refresh() {
    try {
      List<String> current = read(files);
      if (current.equals(texts) && !damaged()) {
        return false;
      }
      value = parser.apply(current);
      texts = current;
      if (damaged()) {
        trouble = "";
        log.info("{} can be used again.", files.get(0));
      }
      return true;
    } catch (InputException e) {
      String message = String.valueOf(e.getMessage());
      if (!message.equals(trouble)) {
        trouble = message;
        log.error("The last good version stays in force: {}", message);
      }
      return false;
    }
  }

  private static List<String> read(List<Path> files) {
    return files.stream().map(TextFiles::read).toList();
  }
}
