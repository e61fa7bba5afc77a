package io.qplane.server.dashboard;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The page's files. No path can reach any other resource. */
final class Assets {
  private static final Pattern FILE = Pattern.compile("/([a-z-]+\\.([a-z]+))");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "svg", "image/svg+xml");

  private Assets() {}

  static Reply get(String path) {
    Matcher file = FILE.matcher(path.equals("/") ? "/index.html" : path);
    String type = file.matches() ? TYPES.get(file.group(2)) : null;
    if (type == null) {
      return missing();
    }
    try (InputStream content = Assets.class.getResourceAsStream(file.group(1))) {
      return content == null ? missing() : new Reply(200, type, content.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Reply missing() {
    return Reply.failure(404, "UNKNOWN_PAGE", "there is no such page. Try / or /metrics.");
  }
}
