package io.qplane.formats;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The one place where bytes become text. */
public final class TextFiles {
  private static final int MAX_MEBIBYTES = 64;

  private TextFiles() {}

  /**
   * Returns a file's text as {@link #decode} does.
   *
   * @throws InputException if the file is unreadable, larger than 64 MiB, or not Unicode text
   */
  public static String read(Path file) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes((MAX_MEBIBYTES << 20) + 1);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
    if (bytes.length > MAX_MEBIBYTES << 20) {
      throw new InputException(file + ": larger than the limit of " + MAX_MEBIBYTES + " MiB.");
    }
    return decode(bytes, file.toString());
  }

  /** Returns the error to show for a file that could not be opened or read. */
  public static InputException unreadable(Path file, IOException cause) {
    String why = cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      why = "no such file";
    } else if (cause instanceof AccessDeniedException) {
      why = "permission denied";
    } else if (Files.isDirectory(file)) {
      why = "this is a folder, not a file";
    }
    return new InputException(file + ": " + why + ".", cause);
  }

  /** Decodes UTF-8, UTF-16 or UTF-32, drops a byte-order mark and ends all lines with LF. */
  public static String decode(byte[] bytes, String source) {
    Charset charset = charsetOf(bytes);
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = chars.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    if (failed) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new InputException(
          "%s:%d: this is not valid %s text. Save the file as UTF-8."
              .formatted(source, line, charset));
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** Tells the encoding from the first four bytes: a byte-order mark, or zeros around ASCII. */
  public static Charset charsetOf(byte[] head) {
    int first = head.length > 0 ? head[0] & 0xFF : -1;
    int second = head.length > 1 ? head[1] & 0xFF : -1;
    boolean littleEndian = (first == 0xFF && second == 0xFE) || (first > 0 && second == 0);
    if (head.length >= 4 && first == 0 && second == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (littleEndian) {
      return head.length >= 4 && head[2] == 0 && head[3] == 0
          ? Charset.forName("UTF-32LE")
          : UTF_16LE;
    }
    return (first == 0xFE && second == 0xFF) || (first == 0 && second > 0) ? UTF_16BE : UTF_8;
  }
}
