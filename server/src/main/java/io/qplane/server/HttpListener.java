package io.qplane.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves {@code /metrics}. */
final class HttpListener implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(HttpListener.class);
  private static final int MAX_PORT = 65_535;

  private final HttpServer server;
  private final PrometheusMeterRegistry meters;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("qplane-http-%d").build());

  private HttpListener(HttpServer server, PrometheusMeterRegistry meters) {
    this.server = server;
    this.meters = meters;
  }

  static HttpListener start(ServerConfig config, PrometheusMeterRegistry meters)
      throws IOException {
    HttpServer server =
        config.http.isPresent() ? bind(config.http.get()) : bindBeside(config.grpc.getPort());
    HttpListener listener = new HttpListener(server, meters);
    server.setExecutor(listener.threads);
    server.createContext("/", listener::handle);
    server.start();
    return listener;
  }

  InetSocketAddress address() {
    return server.getAddress();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }

  private static HttpServer bind(InetSocketAddress address) throws IOException {
    try {
      return HttpServer.create(address, 0);
    } catch (BindException e) {
      throw QplaneServer.cannotListen(address, e);
    }
  }

  private static HttpServer bindBeside(int grpcPort) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    if (grpcPort != 0 && grpcPort < MAX_PORT) {
      try {
        return HttpServer.create(new InetSocketAddress(loopback, grpcPort + 1), 0);
      } catch (BindException e) {
        log.warn("Port {} is taken, so HTTP gets a free one. Choose it with --http.", grpcPort + 1);
      }
    }
    return bind(new InetSocketAddress(loopback, 0));
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      if (!exchange.getRequestURI().getPath().equals("/metrics")) {
        exchange.sendResponseHeaders(404, -1);
      } else if (!exchange.getRequestMethod().equals("GET")) {
        exchange.getResponseHeaders().set("Allow", "GET");
        exchange.sendResponseHeaders(405, -1);
      } else {
        byte[] body = meters.scrape().getBytes(UTF_8);
        exchange
            .getResponseHeaders()
            .set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
        exchange.sendResponseHeaders(200, body.length);
        exchange.getResponseBody().write(body);
      }
    }
  }
}
