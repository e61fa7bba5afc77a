package io.qplane.client;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Makes a server look like a stopped process: its connections stay open and say nothing. */
final class PausableProxy implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket listener = new ServerSocket(0, 50, LOOPBACK);
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile boolean paused;

  PausableProxy(int target) throws IOException {
    untilClosed(
        () -> {
          while (true) {
            Socket front = listener.accept();
            Socket back = new Socket(LOOPBACK, target);
            sockets.addAll(List.of(front, back));
            untilClosed(() -> copy(front, back));
            untilClosed(() -> copy(back, front));
          }
        });
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  void pause() {
    paused = true;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private void copy(Socket from, Socket to) throws IOException {
    byte[] buffer = new byte[8192];
    for (int n; (n = from.getInputStream().read(buffer)) > 0 && !paused; ) {
      to.getOutputStream().write(buffer, 0, n);
    }
  }

  private interface Work {
    void run() throws IOException;
  }

  private static void untilClosed(Work work) {
    new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException closed) {
                // The proxy or one side has closed.
              }
            })
        .start();
  }
}
