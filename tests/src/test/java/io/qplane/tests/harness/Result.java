package io.qplane.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Iterables;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.List;

/** How a command ended, and what it printed. */
public record Result(int code, String out, String err) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Checks the exit code, and that no stack trace was printed. */
  @CanIgnoreReturnValue
  public Result exitedWith(int expected) {
    assertThat(code).as("the exit code after:%n%s%s", out, err).isEqualTo(expected);
    assertThat(err).doesNotContain("\tat ");
    return this;
  }

  @CanIgnoreReturnValue
  public Result succeeded() {
    return exitedWith(0);
  }

  /** Returns standard output as JSON lines. */
  public List<JsonNode> objects() {
    return out.lines().map(Result::parse).toList();
  }

  /** Returns the one JSON line of standard output. */
  public JsonNode object() {
    return Iterables.getOnlyElement(objects());
  }

  public static JsonNode parse(String line) {
    try {
      return JSON.readTree(line);
    } catch (JsonProcessingException e) {
      throw new AssertionError("not JSON: " + line, e);
    }
  }
}
