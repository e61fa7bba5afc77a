package io.qplane.server.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** What a client has shown. It holds no secret, so a stream can keep it and be checked again. */
public sealed interface Credential {
  /** Neither a token nor a certificate. */
  record None() implements Credential {}

  /** An authorization header that cannot be read. */
  record Garbled() implements Credential {}

  /** A token, as its hash. */
  record Bearer(String sha256) implements Credential {}

  /** A certificate that TLS has verified; the name is empty unless it has just one common name. */
  record Certificate(String commonName, Instant expiry) implements Credential {}

  /** A token wins over a certificate, which a proxy or a browser may send by itself. */
  static Credential of(@Nullable String authorization, @Nullable SSLSession session) {
    if (authorization != null) {
      return header(authorization.strip());
    }
    return session == null ? new None() : peer(session);
  }

  private static Credential header(String header) {
    int space = header.indexOf(' ');
    String value = header.substring(space + 1).strip();
    return switch (header.substring(0, Math.max(0, space)).toLowerCase(Locale.ROOT)) {
      case "bearer" -> new Bearer(Token.hash(value));
      case "basic" -> password(value);
      default -> new Garbled();
    };
  }

  /** Browsers can send a token only as a password. The user name does not matter. */
  private static Credential password(String base64) {
    try {
      String pair = new String(Base64.getDecoder().decode(base64), UTF_8);
      return new Bearer(Token.hash(pair.substring(pair.indexOf(':') + 1).strip()));
    } catch (IllegalArgumentException e) {
      return new Garbled();
    }
  }

  private static Credential peer(SSLSession session) {
    try {
      X509Certificate leaf = (X509Certificate) session.getPeerCertificates()[0];
      List<String> names =
          new LdapName(leaf.getSubjectX500Principal().getName())
              .getRdns().stream()
                  .filter(part -> part.getType().equalsIgnoreCase("CN"))
                  .map(part -> part.getValue().toString())
                  .toList();
      return new Certificate(names.size() == 1 ? names.get(0) : "", leaf.getNotAfter().toInstant());
    } catch (SSLPeerUnverifiedException | InvalidNameException e) {
      return new None();
    }
  }
}
