package io.qplane.server;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.qplane.server.access.Security;
import io.qplane.server.access.Tls;
import io.qplane.server.gate.Audit;
import io.qplane.server.gate.Threads;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLParameters;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP port, with {@code /metrics} and whatever is mounted, all behind {@link HttpGuard}. */
final class HttpListener implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(HttpListener.class);
  private static final int MAX_PORT = 65_535;

  /** The JDK's server has no other way to be told. Times are in seconds. */
  private static final Map<String, String> SETTINGS =
      Map.of(
          "jdk.httpserver.maxConnections", "256",
          "sun.net.httpserver.maxReqHeaderSize", "32768",
          "sun.net.httpserver.maxReqTime", "10",
          "sun.net.httpserver.maxRspTime", "60",
          "sun.net.httpserver.nodelay", "true");

  private final HttpServer server;
  private final HttpGuard guard;

  /** A slow client holds a thread, so there is one for each connection that needs it. */
  private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("http"));

  private HttpListener(HttpServer server, HttpGuard guard) {
    this.server = server;
    this.guard = guard;
  }

  static HttpListener start(
      ServerConfig config, Security security, Audit audit, PrometheusMeterRegistry meters)
      throws IOException {
    SETTINGS.forEach(System.getProperties()::putIfAbsent);
    HttpServer server =
        config.http.isPresent()
            ? bind(config.http.get(), security.tls())
            : bindBeside(config.grpc.getPort(), security.tls());
    InetSocketAddress named = config.http.orElse(server.getAddress());
    HttpListener listener =
        new HttpListener(server, new HttpGuard(security, audit, named, System::nanoTime));
    server.setExecutor(listener.threads);
    listener.mount("/metrics", exchange -> metrics(exchange, meters));
    server.start();
    return listener;
  }

  /** Serves the paths that start with {@code prefix}, to callers that may see the whole farm. */
  void mount(String prefix, HttpHandler handler) {
    server.createContext(prefix, handler).getFilters().add(guard);
  }

  InetSocketAddress address() {
    return server.getAddress();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }

  private static HttpServer bind(InetSocketAddress address, Optional<Tls> tls) throws IOException {
    try {
      return create(address, tls);
    } catch (BindException e) {
      throw QplaneServer.cannotListen(address, e);
    }
  }

  private static HttpServer bindBeside(int grpcPort, Optional<Tls> tls) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    if (grpcPort != 0 && grpcPort < MAX_PORT) {
      try {
        return create(new InetSocketAddress(loopback, grpcPort + 1), tls);
      } catch (BindException e) {
        log.warn("Port {} is taken, so HTTP gets a free one. Choose it with --http.", grpcPort + 1);
      }
    }
    return bind(new InetSocketAddress(loopback, 0), tls);
  }

  private static HttpServer create(InetSocketAddress address, Optional<Tls> tls)
      throws IOException {
    if (tls.isEmpty()) {
      return HttpServer.create(address, 0);
    }
    HttpsServer server = HttpsServer.create(address, 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(tls.get().forHttp()) {
          @Override
          public void configure(HttpsParameters connection) {
            SSLParameters parameters = getSSLContext().getDefaultSSLParameters();
            parameters.setProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
            parameters.setWantClientAuth(tls.get().asksForClientCertificates());
            connection.setSSLParameters(parameters);
          }
        });
    return server;
  }

  private static void metrics(HttpExchange exchange, PrometheusMeterRegistry meters)
      throws IOException {
    if (exchange.getRequestURI().getPath().equals("/metrics")) {
      HttpGuard.send(exchange, 200, "text/plain; version=0.0.4; charset=utf-8", meters.scrape());
    } else {
      HttpGuard.answer(exchange, 404, "there is no such page.");
    }
  }
}
