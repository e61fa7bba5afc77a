package io.qplane.tests.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import io.qplane.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the API to the stored descriptor set. docs/compatibility.md says how to record one. */
class ApiCompatibilityTest {
  private static final Path STORED = Recordings.FOLDER.resolve("api.binpb");

  @Test
  void everythingInTheStoredApiIsStillThere() throws IOException {
    if (Recordings.wanted()) {
      Files.createDirectories(Recordings.FOLDER);
      Files.write(STORED, Protos.descriptorSet().toByteArray());
    }
    FileDescriptorSet stored = FileDescriptorSet.parseFrom(Files.readAllBytes(STORED));

    assertThat(stored.getFileList()).isNotEmpty();
    assertThat(Api.breaks(stored, Protos.descriptorSet())).isEmpty();
  }

  @Test
  void everyProtoFileIsChecked() throws IOException {
    Path root = Needs.projectRoot().resolve("proto/src/main/proto");
    try (Stream<Path> files = Files.walk(root)) {
      assertThat(files.filter(file -> file.toString().endsWith(".proto")).map(root::relativize))
          .as("Protos.FILES")
          .containsExactlyInAnyOrderElementsOf(
              Protos.FILES.stream().map(FileDescriptor::getName).map(Path::of).toList());
    }
  }
}
