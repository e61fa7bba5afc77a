package io.qplane.tests.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.qplane.testing.Needs;
import io.qplane.tests.harness.Child;
import io.qplane.tests.harness.Qplane;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Presses Tab in real shells, on a terminal that zsh provides. */
class CompletionTest {
  /** Takes the shell, then lines to type. A function stands in for qplane and shows its words. */
  private static final String TYPIST =
      """
      zmodload zsh/zpty
      zpty shell $1
      zpty -w shell 'qplane() { echo "<$*>" END; }; source completion.sh; echo READ""Y'
      zpty -r shell seen '*READY*'
      for line in "${@:2}"; do
        zpty -w shell $line
        zpty -r shell seen '*> END*'
        print -r -- $seen
      done
      zpty -d shell
      """;

  @ParameterizedTest
  @ValueSource(strings = {"bash --norc -i", "zsh -f -i"})
  void tabCompletesCommandsOptionsAndFiles(String shell, @TempDir Path folder) throws IOException {
    Needs.program("bash");
    Path zsh = Needs.program("zsh");
    Files.writeString(folder.resolve("completion.sh"), Qplane.run("completion").succeeded().out());
    Files.createFile(folder.resolve("my-farm.yaml"));
    List<Object> command =
        List.of(
            zsh,
            "-fc",
            "cd; " + TYPIST,
            "typist",
            shell,
            "qplane stat\t",
            "qplane lease ren\t",
            "qplane serve --lis\t",
            "qplane serve --farm my-\t",
            "qplane allocate my-\t");

    assertThat(
            Child.run(Map.of("HOME", folder.toString(), "TERM", "dumb"), command).succeeded().out())
        .contains(
            "<status>",
            "<lease renew>",
            "<serve --listen>",
            "<serve --farm my-farm.yaml>",
            "<allocate my-farm.yaml>");
  }
}
