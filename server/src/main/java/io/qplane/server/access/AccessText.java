package io.qplane.server.access;

import static java.util.stream.Collectors.joining;

import io.qplane.formats.InputException;
import io.qplane.formats.Node;
import io.qplane.formats.Words;
import io.qplane.server.access.Roster.Entry;
import io.qplane.server.model.LinkKey;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The access file's text: YAML, or JSON of the same shape. */
final class AccessText {
  private final Set<String> names = new HashSet<>();
  private final Set<String> hashes = new HashSet<>();

  private AccessText() {}

  /** Every mistake is an {@link InputException} that names the line, and quotes no secret. */
  static Roster parse(String text, String source) {
    try {
      AccessText reader = new AccessText();
      List<Node> callers = Node.parse(text, source).allowKeys("callers").get("callers").items();
      return new Roster(callers.stream().map(reader::entry).toList());
    } catch (InputException e) {
      throw withoutSecrets(e);
    }
  }

  static String format(Roster roster) {
    List<String> lines = new ArrayList<>();
    lines.add("# Who may call qplane. `qplane token` rewrites this file, and keeps no comments.");
    lines.add(roster.entries().isEmpty() ? "callers: []" : "callers:");
    for (Entry entry : roster.entries()) {
      lines.add("  - name: " + quoted(entry.name()));
      lines.add("    role: " + entry.caller().role().word());
      format(entry.caller().scope(), lines);
      if (!entry.tokens().isEmpty()) {
        lines.add("    tokens:");
      }
      for (Token token : entry.tokens()) {
        lines.add("      - sha256: " + quoted(token.sha256()));
        token.created().ifPresent(time -> lines.add("        created: " + time));
      }
    }
    return String.join("\n", lines) + "\n";
  }

  private static void format(Scope scope, List<String> lines) {
    if (scope.wholeFarm()) {
      lines.add("    whole_farm: true");
    }
    if (!scope.qpus().isEmpty()) {
      lines.add(
          scope.qpus().stream().map(AccessText::quoted).collect(joining(", ", "    qpus: [", "]")));
    }
    if (!scope.links().isEmpty()) {
      lines.add("    links:");
    }
    for (LinkKey link : scope.links()) {
      lines.add("      - {a: " + quoted(link.a()) + ", b: " + quoted(link.b()) + "}");
    }
  }

  private Entry entry(Node item) {
    item.allowKeys("name", "role", "whole_farm", "links", "qpus", "tokens");
    String name = item.get("name").text();
    Node node = item.named("caller " + name);
    if (!names.add(name)) {
      throw node.error("this name is used twice.");
    }
    Node roleNode = node.get("role");
    Role role = roleNode.check(() -> Role.parse(roleNode.text()));
    Caller caller = node.check(() -> Caller.of(name, role, scope(node)));
    return new Entry(caller, list(node, "tokens").stream().map(this::token).toList());
  }

  private static Scope scope(Node caller) {
    Set<LinkKey> links = new LinkedHashSet<>();
    for (Node link : list(caller, "links")) {
      link.allowKeys("a", "b");
      links.add(new LinkKey(qpuId(link.get("a")), qpuId(link.get("b"))));
    }
    Set<String> qpus = new LinkedHashSet<>();
    list(caller, "qpus").forEach(qpu -> qpus.add(qpuId(qpu)));
    return new Scope(caller.find("whole_farm").map(Node::bool).orElse(false), links, qpus);
  }

  private static String qpuId(Node node) {
    return node.check(() -> Words.checkId("QPU id", node.text()));
  }

  private Token token(Node node) {
    node.allowKeys("sha256", "created");
    Node digits = node.get("sha256");
    String hash = digits.text().toLowerCase(Locale.ROOT);
    if (!hash.matches("[0-9a-f]{64}")) {
      throw digits.error("expected 64 hexadecimal digits: the token's hash, never the token.");
    }
    if (!hashes.add(hash)) {
      throw digits.error("this token is listed twice.");
    }
    Optional<Instant> created = node.find("created").map(AccessText::time);
    return new Token(hash, created);
  }

  private static Instant time(Node node) {
    try {
      // YAML libraries that rewrite the file put a space before the time of day.
      return Instant.parse(node.text().replace(' ', 'T'));
    } catch (DateTimeParseException e) {
      throw node.error(Words.quote(node.text()) + " must be a time such as 2030-01-31T12:00:00Z.");
    }
  }

  private static List<Node> list(Node node, String key) {
    return node.find(key).map(Node::items).orElse(List.of());
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** Drops the cause too, whose message may show the offending line. */
  private static InputException withoutSecrets(InputException e) {
    return new InputException(Token.redact(String.valueOf(e.getMessage())));
  }
}
