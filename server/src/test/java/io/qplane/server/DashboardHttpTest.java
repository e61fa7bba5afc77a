package io.qplane.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What can be checked of the dashboard without a browser. */
class DashboardHttpTest {
  private static TestServer server;

  @BeforeAll
  static void start(@TempDir Path data) {
    server = new TestServer(Fixtures.line(3, 10, 1), data);
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void page_allowsNothingInlineOrFromElsewhere() throws Exception {
    HttpResponse<String> page = server.http("/");

    assertThat(page.body()).contains("<title>qplane</title>");
    assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
        .startsWith("default-src 'none'")
        .doesNotContain("unsafe", "*", "http", "data:");
  }

  @ParameterizedTest
  @CsvSource({
    "/api/link?a=q1&b=q0,   200, points",
    "/api/link?a=q0&b=q2,   404, there is no link",
    "/api/link?a=q0,        400, the parameter b is missing",
    "/api/lease?id=nope,    404, there is no lease",
    "/api/lease?id=%00,     400, printable",
    "/missing.js,           404, no such page",
    "/Dashboard.class,      404, no such page",
    "/%2e%2e/dashboard/main.js, 404, no such page",
  })
  void request_getsItsAnswerOrAClearRefusal(String path, int status, String text) throws Exception {
    HttpResponse<String> response = server.http(path);

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(response.body()).contains(text);
  }
}
