package io.qplane.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;

/** A command that has run in this process. */
public record Run(int code, String out, String err) {
  public static Run of(String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Main.run(new PrintWriter(out, true), new PrintWriter(err, true), args);
    return new Run(code, out.toString(), err.toString());
  }

  /** Asserts that it ended as bad input does, with these words and no stack trace. */
  public void assertRefused(String words) {
    assertThat(err).contains(words).doesNotContain("\tat ");
    assertThat(code).isEqualTo(2);
  }
}
