package io.qplane.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void decodesWithOrWithoutAMark_andUnifiesLineEnds(String charset) {
    for (String mark : new String[] {"", "\uFEFF"}) {
      byte[] bytes = (mark + "t1: 5µs\r\na\rb\n").getBytes(Charset.forName(charset));
      assertThat(TextFiles.decode(bytes, "f")).isEqualTo("t1: 5µs\na\nb\n");
    }
  }

  @Test
  void legacyCodePage_isRefusedAtItsLine() {
    assertThatThrownBy(() -> TextFiles.decode("a\r\nt1: 5µs".getBytes(ISO_8859_1), "f"))
        .hasMessage("f:2: this is not valid UTF-8 text. Save the file as UTF-8.");
  }

  @Test
  void unreadableFile_saysWhy(@TempDir Path folder) {
    assertThatThrownBy(() -> TextFiles.read(folder.resolve("x")))
        .hasMessage(folder.resolve("x") + ": no such file.");
    assertThatThrownBy(() -> TextFiles.read(folder))
        .hasMessage(folder + ": this is a folder, not a file.");
  }
}
