package io.qplane.server.access;

import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The callers of an access file, in its order. Immutable. */
public final class Roster {
  public static final Roster EMPTY = new Roster(List.of());

  /** A caller and its tokens. One with none can still show a client certificate. */
  public record Entry(Caller caller, List<Token> tokens) {
    public Entry {
      tokens = List.copyOf(tokens);
    }

    public String name() {
      return caller.name();
    }
  }

  private final Map<String, Entry> byName = new LinkedHashMap<>();
  private final Map<String, Caller> byHash = new HashMap<>();

  /** The names and the hashes must be unique. */
  Roster(List<Entry> entries) {
    for (Entry entry : entries) {
      byName.put(entry.name(), entry);
      entry.tokens().forEach(token -> byHash.put(token.sha256(), entry.caller()));
    }
  }

  public List<Entry> entries() {
    return List.copyOf(byName.values());
  }

  public Optional<Entry> find(String name) {
    return Optional.ofNullable(byName.get(name));
  }

  /** Returns a caller's entry, or throws an error that suggests the nearest name. */
  public Entry get(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new InputException(
                    "there is no caller "
                        + Token.redact(Words.quote(name))
                        + "."
                        + Words.suggest(name, byName.keySet())));
  }

  /** Returns this roster with the entry added, or in the place of the one with its name. */
  public Roster with(Entry entry) {
    Map<String, Entry> next = new LinkedHashMap<>(byName);
    next.put(entry.name(), entry);
    return new Roster(List.copyOf(next.values()));
  }

  public Roster without(String name) {
    return new Roster(entries().stream().filter(entry -> !entry.name().equals(name)).toList());
  }

  Optional<Caller> holderOf(String tokenHash) {
    return Optional.ofNullable(byHash.get(tokenHash));
  }

  /** Returns how this differs from an earlier roster, for the log. */
  List<String> changesSince(Roster before) {
    List<String> changes = new ArrayList<>();
    for (Entry entry : byName.values()) {
      Optional<Entry> old = before.find(entry.name());
      if (!old.equals(Optional.of(entry))) {
        changes.add(
            "%s %s (%s, tokens %s)"
                .formatted(
                    old.isEmpty() ? "added" : "changed",
                    entry.name(),
                    entry.caller().role().word(),
                    entry.tokens().stream().map(Token::id).toList()));
      }
    }
    before.byName.keySet().stream()
        .filter(name -> !byName.containsKey(name))
        .forEach(name -> changes.add("removed " + name));
    return changes;
  }
}
