package io.qplane.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import java.io.IOException;
import java.net.URL;
import picocli.CommandLine.IVersionProvider;

/** The version that the build wrote down. */
final class Version implements IVersionProvider {
  @Override
  public String[] getVersion() throws IOException {
    URL file = Resources.getResource(Version.class, "version.txt");
    return new String[] {"qplane " + Resources.toString(file, UTF_8).strip()};
  }
}
