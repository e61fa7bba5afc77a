package io.qplane.server.access;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.qplane.formats.InputException;
import io.qplane.formats.Words;
import io.qplane.server.model.Refusal;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells who is calling, for gRPC and HTTP alike. Thread-safe. */
public final class Security {
  private static final Logger log = LoggerFactory.getLogger(Security.class);

  /**
   * How a server is protected.
   *
   * @param accessFile without one, every caller is an operator
   * @param insecure whether it may listen beyond loopback without TLS and an access file
   */
  public record Setup(Optional<Tls.Files> tls, Optional<Path> accessFile, boolean insecure) {
    public static final Setup NONE = new Setup(Optional.empty(), Optional.empty(), false);

    /** Refuses an address that other machines can reach, unless it is protected or meant. */
    public void checkMayListen(InetSocketAddress address) {
      if (address.getAddress().isLoopbackAddress() || (tls.isPresent() && accessFile.isPresent())) {
        return;
      }
      String missing =
          tls.isPresent()
              ? "authentication (--access)"
              : "TLS (--tls-cert, --tls-key)"
                  + (accessFile.isPresent() ? "" : " and authentication (--access)");
      if (!insecure) {
        throw new InputException(
            "%s is beyond loopback, so it needs %s. On a network that you trust, give --insecure."
                .formatted(address.getHostString(), missing));
      }
      log.warn("{} is beyond loopback and without {}.", address.getHostString(), missing);
    }
  }

  private final Optional<Reread<Roster>> roster;
  private final Optional<Tls> tls;
  private final InstantSource clock;

  /**
   * Reads the files.
   *
   * @param clock for the validity of certificates
   * @throws InputException if one cannot be used
   */
  public Security(Setup setup, InstantSource clock) {
    if (setup.tls().flatMap(Tls.Files::clientCa).isPresent() && setup.accessFile().isEmpty()) {
      throw new InputException("--tls-client-ca needs --access, which gives each name its role.");
    }
    this.clock = clock;
    tls = setup.tls().map(files -> new Tls(files, clock));
    roster = setup.accessFile().map(Security::follow);
  }

  public Optional<Tls> tls() {
    return tls;
  }

  public boolean authenticates() {
    return roster.isPresent();
  }

  /** Returns whose credential this is by the access file of now, or refuses it. */
  public Caller identify(Credential credential) {
    if (roster.isEmpty()) {
      return Caller.ANYONE;
    }
    Roster known = roster.get().get();
    if (credential instanceof Credential.Bearer token) {
      return known
          .holderOf(token.sha256())
          .orElseThrow(() -> unknown("UNKNOWN_TOKEN", "the token is unknown or revoked."));
    } else if (credential instanceof Credential.Certificate certificate) {
      return holder(certificate, known);
    } else if (credential instanceof Credential.Garbled) {
      throw unknown("NO_CREDENTIAL", "the authorization header must be \"Bearer TOKEN\".");
    }
    boolean certificates = tls.filter(Tls::asksForClientCertificates).isPresent();
    throw unknown(
        "NO_CREDENTIAL",
        "this server needs a token"
            + (certificates ? ", or a client certificate from its authority." : "."));
  }

  /** Takes up what has changed in the access file and the server's certificate. */
  public synchronized void refresh() {
    tls.ifPresent(Tls::refresh);
    if (roster.isPresent()) {
      Roster before = roster.get().get();
      if (roster.get().refresh()) {
        for (String change : roster.get().get().changesSince(before)) {
          log.info("The access file has {}.", change);
        }
      }
    }
  }

  public void bindTo(MeterRegistry meters) {
    roster.ifPresent(file -> bindDamage("access", () -> file.damaged() ? 1 : 0, meters));
    if (tls.isPresent()) {
      bindDamage("certificate", () -> tls.get().damaged() ? 1 : 0, meters);
      Gauge.builder(
              "qplane.certificate.expiry.timestamp", () -> tls.get().expiry().getEpochSecond())
          .description("When the server's certificate expires, since the Unix epoch.")
          .baseUnit("seconds")
          .register(meters);
    }
  }

  private static void bindDamage(String file, Supplier<Number> damaged, MeterRegistry meters) {
    Gauge.builder("qplane.security.file.damaged", damaged)
        .description("1 while a changed file cannot be used, and its last good version is.")
        .tag("file", file)
        .register(meters);
  }

  private Caller holder(Credential.Certificate certificate, Roster known) {
    // A connection can outlive the certificate that opened it.
    if (clock.instant().isAfter(certificate.expiry())) {
      throw unknown("CERTIFICATE_EXPIRED", "the client certificate has expired.");
    }
    String name = certificate.commonName();
    return known
        .find(name)
        .map(Roster.Entry::caller)
        .orElseThrow(
            () ->
                unknown(
                    "UNKNOWN_CERTIFICATE",
                    "no caller has the certificate's common name, " + Words.quote(name) + "."));
  }

  private static Reread<Roster> follow(Path file) {
    return new Reread<>(List.of(file), texts -> AccessText.parse(texts.get(0), file.toString()));
  }

  private static Refusal unknown(String reason, String message) {
    return new Refusal(Refusal.Code.UNAUTHENTICATED, reason, message);
  }
}
