package io.qplane.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpAccessTest {
  @Test
  void pages_areForOperatorsAndViewers(@TempDir Path folder) throws IOException {
    try (SecuredServer secured = new SecuredServer(folder)) {
      QplaneServer server = secured.test.server;
      assertThat(ask(server, "GET /metrics", "Host: localhost"))
          .startsWith("HTTP/1.1 401")
          .contains("Basic realm")
          .doesNotContain("jvm_memory");
      secured.secrets.forEach(
          (name, secret) -> {
            String status = name.equals("operator") || name.equals("viewer") ? "200" : "403";
            String login = Base64.getEncoder().encodeToString(("x:" + secret).getBytes(UTF_8));
            assertThat(ask(server, "GET /metrics", "Authorization: Bearer " + secret))
                .startsWith("HTTP/1.1 " + status);
            assertThat(ask(server, "GET /metrics", "Authorization: basic " + login))
                .startsWith("HTTP/1.1 " + status);
          });
      for (String wrong : new String[] {"Bearer qpl_x", "Bearer", "Basic !!", "Digest x", ""}) {
        assertThat(ask(server, "GET /metrics", "Authorization: " + wrong))
            .startsWith("HTTP/1.1 401");
      }
      String operator = "Authorization: Bearer " + secured.secrets.get("operator");
      assertThat(ask(server, "POST /metrics", operator)).startsWith("HTTP/1.1 405");
      assertThat(ask(server, "HEAD /metrics", operator)).startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void openServer_answersOnlyToItsOwnNames(@TempDir Path folder) {
    try (TestServer open = new TestServer(Fixtures.line(2, 5, 1), folder)) {
      for (String host : new String[] {"LocalHost:80", "127.0.0.1:7571", "[::1]:7571"}) {
        assertThat(ask(open.server, "GET /metrics", "Host: " + host)).startsWith("HTTP/1.1 200");
      }
      for (String host : new String[] {"site.example", "localhost.example:7571", "127.0.0.1.x"}) {
        assertThat(ask(open.server, "GET /metrics", "Host: " + host))
            .startsWith("HTTP/1.1 403")
            .doesNotContain("jvm_memory");
      }
    }
  }

  /** By hand, because Java's HTTP clients do not let a caller choose the Host header. */
  private static String ask(QplaneServer server, String request, String header) {
    int port = HostAndPort.fromString(server.httpAddress()).getPort();
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      String text = request + " HTTP/1.1\r\n" + header + "\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(text.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
