package io.qplane.server.dashboard;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Suppliers;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.function.Supplier;
import java.util.zip.GZIPOutputStream;

/** An HTTP response that can be sent any number of times. */
final class Reply {
  /** Nothing from elsewhere, nothing inline, and no string is ever parsed as markup. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
          + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'; trusted-types 'none'";

  private static final int COMPRESSED_FROM_BYTES = 16_384;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final int status;
  private final String type;
  private final byte[] body;
  private final Supplier<byte[]> compressed;

  Reply(int status, String type, byte[] body) {
    this.status = status;
    this.type = type;
    this.body = body;
    compressed = Suppliers.memoize(() -> gzip(body));
  }

  static Reply json(Object value) {
    return json(200, value);
  }

  private static Reply json(int status, Object value) {
    try {
      return new Reply(status, "application/json", JSON.writeValueAsBytes(value));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Reply failure(int status, String reason, String message) {
    return json(status, Map.of("reason", reason, "message", message));
  }

  void send(HttpExchange exchange) throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", type);
    headers.set("Content-Security-Policy", POLICY);
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.sendResponseHeaders(status, -1);
      return;
    }
    byte[] bytes = body;
    String accepted = exchange.getRequestHeaders().getFirst("Accept-Encoding");
    if (body.length >= COMPRESSED_FROM_BYTES && accepted != null && accepted.contains("gzip")) {
      headers.set("Content-Encoding", "gzip");
      bytes = compressed.get();
    }
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
  }

  private static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(buffer)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return buffer.toByteArray();
  }
}
