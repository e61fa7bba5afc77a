package io.qplane.formats;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Turns YAML or JSON text into a {@link Tree}. */
final class TreeReader {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          // Python writes NaN. Reading it lets the error name the field.
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  /** A no-break space as indentation or after punctuation, as pasted from a web page. */
  private static final Pattern PASTED_SPACE = Pattern.compile("(?m)(?<=^|[-:,\\h])\\x{a0}");

  private final String source;

  /** An aliased value is converted once and shared, so aliases of aliases cannot blow up. */
  private final IdentityHashMap<org.yaml.snakeyaml.nodes.Node, Tree> converted =
      new IdentityHashMap<>();

  private TreeReader(String source) {
    this.source = source;
  }

  static Tree read(String text, String source) {
    TreeReader reader = new TreeReader(source);
    if (text.isBlank()) {
      throw reader.error(1, "the file is empty.");
    }
    if (source.toLowerCase(Locale.ROOT).endsWith(".json")) {
      return reader.readJson(text);
    }
    // YAML is nearly a superset of JSON, but refuses the tabs that JSON files are indented with.
    boolean likeJson = text.stripLeading().matches("(?s)\\{\\s*\"[^\"]*\"\\s*:.*");
    return likeJson ? reader.readJsonOrElseYaml(text) : reader.readYaml(text);
  }

  private Tree readJsonOrElseYaml(String text) {
    try {
      return readJson(text);
    } catch (InputException notJson) {
      try {
        return readYaml(text);
      } catch (InputException notYamlEither) {
        throw notJson;
      }
    }
  }

  private Tree readJson(String text) {
    try (JsonParser parser = JSON.createParser(text)) {
      if (parser.nextToken() == null) {
        throw error(1, "the file is empty.");
      }
      Tree tree = fromJson(parser);
      if (parser.nextToken() != null) {
        throw error(lineOf(parser), "more text follows the end of the JSON value.");
      }
      return tree;
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String cause = e.getOriginalMessage().replaceAll("(?s) \\((for \\w+|start marker) .*", "");
      throw error(at == null ? 1 : at.getLineNr(), "not valid JSON: " + Words.printable(cause));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Tree fromJson(JsonParser parser) throws IOException {
    int line = lineOf(parser);
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Tree> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(fromJson(parser));
      }
      return new Tree.Sequence(line, items);
    }
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Tree.Entry> entries = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        int keyLine = lineOf(parser);
        String key = parser.currentName();
        parser.nextToken();
        put(entries, new Tree.Entry(keyLine, key.strip(), fromJson(parser)));
      }
      return new Tree.Mapping(line, entries);
    }
    return parser.currentToken() == JsonToken.VALUE_NULL
        ? new Tree.Nothing(line)
        : new Tree.Scalar(line, parser.getText());
  }

  private static int lineOf(JsonParser parser) {
    return parser.currentTokenLocation().getLineNr();
  }

  private Tree readYaml(String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    String plain = PASTED_SPACE.matcher(text).replaceAll(" ");
    try {
      org.yaml.snakeyaml.nodes.Node root = new Yaml(options).compose(new StringReader(plain));
      if (root == null) {
        throw error(1, "the file is empty.");
      }
      return fromYaml(root);
    } catch (MarkedYAMLException e) {
      int line = e.getProblemMark() == null ? 1 : e.getProblemMark().getLine() + 1;
      throw error(line, "not valid YAML: " + Words.printable(e.getProblem()));
    } catch (YAMLException e) {
      throw error(1, "not valid YAML: " + Words.printable(String.valueOf(e.getMessage())));
    }
  }

  private Tree fromYaml(org.yaml.snakeyaml.nodes.Node node) {
    int line = node.getStartMark().getLine() + 1;
    if (node.isTwoStepsConstruction()) {
      throw error(line, "this value contains an alias of itself.");
    }
    Tree tree = converted.get(node);
    if (tree != null) {
      return tree;
    }
    if (node instanceof MappingNode mapping) {
      tree = new Tree.Mapping(line, entriesOf(mapping));
    } else if (node instanceof SequenceNode sequence) {
      tree = new Tree.Sequence(line, sequence.getValue().stream().map(this::fromYaml).toList());
    } else if (node.getTag().equals(Tag.NULL)) {
      tree = new Tree.Nothing(line);
    } else {
      tree = new Tree.Scalar(line, ((ScalarNode) node).getValue());
    }
    converted.put(node, tree);
    return tree;
  }

  private Map<String, Tree.Entry> entriesOf(MappingNode mapping) {
    Map<String, Tree.Entry> entries = new LinkedHashMap<>();
    List<Tree> merged = new ArrayList<>();
    for (NodeTuple tuple : mapping.getValue()) {
      int line = tuple.getKeyNode().getStartMark().getLine() + 1;
      if (!(tuple.getKeyNode() instanceof ScalarNode key)) {
        throw error(line, "a key must be a single word.");
      }
      Tree value = fromYaml(tuple.getValueNode());
      if (key.getTag().equals(Tag.MERGE)) {
        merged.addAll(value instanceof Tree.Sequence list ? list.items() : List.of(value));
      } else {
        put(entries, new Tree.Entry(line, key.getValue().strip(), value));
      }
    }
    for (Tree base : merged) {
      if (!(base instanceof Tree.Mapping defaults)) {
        throw error(base.line(), "<< merges keys and values only.");
      }
      defaults.entries().forEach(entries::putIfAbsent);
    }
    return entries;
  }

  private void put(Map<String, Tree.Entry> entries, Tree.Entry entry) {
    Tree.Entry earlier = entries.put(entry.key().toLowerCase(Locale.ROOT), entry);
    if (earlier != null) {
      throw error(
          entry.line(),
          "key " + Words.quote(entry.key()) + " is already set on line " + earlier.line() + ".");
    }
  }

  private InputException error(int line, String cause) {
    return new InputException(source + ":" + line + ": " + cause);
  }
}
