package io.qplane.adapters.whiterabbit;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;

/** A console behind a terminal server. */
final class TcpLine implements Line {
  private static final int CONNECT_TIMEOUT_MILLIS = 5_000;

  private final Socket socket;

  private TcpLine(Socket socket) {
    this.socket = socket;
  }

  static Opener opener(HostAndPort address) {
    return () -> {
      Socket socket = new Socket();
      try {
        socket.connect(
            new InetSocketAddress(address.getHost(), address.getPort()), CONNECT_TIMEOUT_MILLIS);
        socket.setSoTimeout(READ_TIMEOUT_MILLIS);
        return new TcpLine(socket);
      } catch (IOException e) {
        socket.close();
        String why = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
        throw new IOException("cannot connect to " + address + ": " + why + ".", e);
      }
    };
  }

  @Override
  public int read(byte[] bytes) throws IOException {
    try {
      return socket.getInputStream().read(bytes);
    } catch (SocketTimeoutException quiet) {
      return 0;
    }
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
