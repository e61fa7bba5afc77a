package io.qplane.core.allocation.scip;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.ortools.Loader;
import com.sun.jna.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.CRC32;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads OR-Tools' native libraries.
 *
 * <p>OR-Tools' own loader unpacks 70 MB into a new temporary folder at each start, and leaves them
 * there if the process is killed. This one unpacks them once into the user's cache, and checks them
 * against the jar at each start. Where the cache cannot be used, it unpacks into a temporary folder
 * and deletes that as soon as the libraries are mapped.
 */
final class OrToolsNatives {
  private static final Logger log = LoggerFactory.getLogger(OrToolsNatives.class);
  private static final String FOLDER = "ortools-" + Platform.RESOURCE_PREFIX + "/";
  private static final String LIBRARY = System.mapLibraryName("jniortools");
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rwx------");

  private static boolean loaded;

  private OrToolsNatives() {}

  static synchronized void load() {
    if (loaded) {
      return;
    }
    URL url = Loader.class.getClassLoader().getResource(FOLDER + LIBRARY);
    if (url == null) {
      throw new IllegalStateException(
          "the bundled SCIP does not run on " + Platform.RESOURCE_PREFIX + ". Use --jscipopt.");
    }
    try {
      // Windows needs the libraries loaded in an order that only OR-Tools knows.
      if (!Platform.isWindows() && url.openConnection() instanceof JarURLConnection connection) {
        loadFrom(connection.getJarFile());
      } else {
        Loader.loadNativeLibraries();
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot unpack SCIP into the temporary folder: " + e, e);
    }
    loaded = true;
  }

  private static void loadFrom(JarFile jar) throws IOException {
    try {
      unpackAndLoad(jar, cacheFolder(jar));
    } catch (IOException | UnsupportedOperationException | UnsatisfiedLinkError e) {
      log.debug("The cache of native libraries cannot be used", e);
      Path folder = Files.createTempDirectory("qplane-natives");
      try {
        unpackAndLoad(jar, folder);
      } finally {
        MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    }
  }

  /** Code is run from this folder, so nobody else may be able to write to it. */
  private static Path cacheFolder(JarFile jar) throws IOException {
    Path cache = Path.of(System.getenv().getOrDefault("XDG_CACHE_HOME", ""));
    if (!cache.isAbsolute()) {
      cache = Path.of(System.getProperty("user.home"), ".cache");
    }
    if (!cache.isAbsolute()) {
      throw new IOException("this user has no home folder");
    }
    String build = Long.toHexString(jar.getEntry(FOLDER + LIBRARY).getCrc());
    Path folder = cache.resolve("qplane").resolve("ortools-" + build);
    Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(PRIVATE));
    PosixFileAttributes attributes = Files.readAttributes(folder, PosixFileAttributes.class);
    if (!attributes.permissions().equals(PRIVATE)
        || !attributes.owner().getName().equals(System.getProperty("user.name"))) {
      throw new IOException(folder + " is not private");
    }
    return folder;
  }

  private static void unpackAndLoad(JarFile jar, Path folder) throws IOException {
    List<JarEntry> entries =
        jar.stream().filter(e -> e.getName().startsWith(FOLDER) && !e.isDirectory()).toList();
    for (JarEntry entry : entries) {
      Path file = folder.resolve(Path.of(entry.getName()).getFileName().toString());
      if (!intact(file, entry)) {
        unpack(jar, entry, file);
      }
    }
    System.load(folder.resolve(LIBRARY).toAbsolutePath().toString());
  }

  /** Renames the file into place, because another process may have the old one mapped. */
  private static void unpack(JarFile jar, JarEntry entry, Path file) throws IOException {
    try (FileChannel lock = FileChannel.open(file.resolveSibling("lock"), CREATE, WRITE);
        InputStream content = jar.getInputStream(entry)) {
      lock.lock();
      if (!intact(file, entry)) {
        Path partial = file.resolveSibling("partial");
        Files.copy(content, partial, REPLACE_EXISTING);
        Files.move(partial, file, ATOMIC_MOVE);
      }
    }
  }

  private static boolean intact(Path file, JarEntry entry) throws IOException {
    if (!Files.isRegularFile(file) || Files.size(file) != entry.getSize()) {
      return false;
    }
    CRC32 crc = new CRC32();
    byte[] buffer = new byte[1 << 16];
    try (InputStream content = Files.newInputStream(file)) {
      for (int read = content.read(buffer); read >= 0; read = content.read(buffer)) {
        crc.update(buffer, 0, read);
      }
    }
    return crc.getValue() == entry.getCrc();
  }
}
