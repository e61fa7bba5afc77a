package io.qplane.server.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import io.qplane.formats.InputException;
import io.qplane.server.access.Security.Setup;
import io.qplane.testing.Certificate;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecurityTest {
  @TempDir Path folder;

  /** The addresses are only compared: nothing here opens a socket. */
  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "192.0.2.1", "2001:db8::1"})
  void addressBeyondLoopback_needsTlsAndAuthentication_orInsecure(String host) {
    InetSocketAddress address = address(host);
    Optional<Tls.Files> tls = Optional.of(new Tls.Files(folder, folder, Optional.empty()));
    Optional<Path> access = Optional.of(folder);

    assertThatThrownBy(() -> Setup.NONE.checkMayListen(address))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("--tls-cert", "--access", "--insecure");
    assertThatThrownBy(() -> new Setup(tls, Optional.empty(), false).checkMayListen(address))
        .hasMessageContaining("needs authentication");
    assertThatThrownBy(() -> new Setup(Optional.empty(), access, false).checkMayListen(address))
        .hasMessageContaining("needs TLS");
    assertThatCode(
            () -> {
              new Setup(tls, access, false).checkMayListen(address);
              new Setup(Optional.empty(), Optional.empty(), true).checkMayListen(address);
              Setup.NONE.checkMayListen(address("::1"));
              Setup.NONE.checkMayListen(address("127.0.0.2"));
            })
        .doesNotThrowAnyException();
  }

  @Test
  void wrongTlsFiles_areNamedWithTheirCause() throws IOException {
    Certificate good = Certificate.selfSigned(folder, "good");
    Certificate other = Certificate.selfSigned(folder, "other");
    String key = Files.readString(good.key());
    String certificate = Files.readString(good.file());

    assertRefused(good.key(), good.file(), "good.key: this is a private key, not a certificate");
    assertRefused(good.file(), good.file(), "good.crt: this is a certificate, not a private key");
    assertRefused(good.file(), other.key(), "other.key: this is not the key of the first");
    assertRefused(good.file(), folder.resolve("gone"), "gone: no such file");
    assertRefused(good.file(), file(key.replace("PRIVATE", "EC PRIVATE")), "openssl pkcs8");
    assertRefused(good.file(), file(key.replace("PRIVATE", "ENCRYPTED PRIVATE")), "is encrypted");
    assertRefused(file(certificate.substring(0, 200)), good.key(), "cut short");
    assertRefused(file(certificate.replaceFirst("\nM.*", "")), good.key(), "1 is damaged");
    assertRefused(file("hello"), good.key(), "expected a PEM file");
    Tls.Files files = new Tls.Files(good.file(), good.key(), Optional.empty());
    assertThatThrownBy(() -> new Tls(files, () -> Instant.now().plus(Duration.ofDays(3))))
        .hasMessageContaining("good.crt: the certificate expired at");
  }

  @Test
  void keyAndCertificate_mayShareAFileFromWindows() throws IOException {
    Certificate good = Certificate.selfSigned(folder, "good");
    String both = "Bag Attributes\n" + Files.readString(good.key()) + Files.readString(good.file());
    Path file = file("\uFEFF" + both.replace("\n", "\r\n"));
    assertThat(tls(file, file).expiry()).isAfter(Instant.now());
  }

  @Test
  void clientCertificate_standsForACaller_untilItExpires() throws IOException {
    Path access = file("callers: [{name: lab, role: viewer}]");
    Instant now = Instant.EPOCH;
    Security security =
        new Security(new Setup(Optional.empty(), Optional.of(access), false), () -> now);

    assertThat(security.identify(new Credential.Certificate("lab", now)).name()).isEqualTo("lab");
    assertThatThrownBy(() -> security.identify(new Credential.Certificate("Lab", now)))
        .hasMessageContaining("no caller has");
    assertThatThrownBy(
            () -> security.identify(new Credential.Certificate("lab", now.minusSeconds(1))))
        .hasMessageContaining("expired");
  }

  private static InetSocketAddress address(String literal) {
    return new InetSocketAddress(InetAddresses.forString(literal), 7570);
  }

  private Path file(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "", ".pem"), text);
  }

  private static Tls tls(Path certificate, Path key) {
    return new Tls(new Tls.Files(certificate, key, Optional.empty()), InstantSource.system());
  }

  private static void assertRefused(Path certificate, Path key, String message) {
    assertThatThrownBy(() -> tls(certificate, key))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
