package io.qplane.adapters.whiterabbit;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A console on a serial port, with 8 data bits, no parity and one stop bit. */
final class SerialLine implements Line {
  private final SerialPort port;

  private SerialLine(SerialPort port) {
    this.port = port;
  }

  static Opener opener(Path device, int baud) {
    return () -> {
      SerialPort port = find(device);
      port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
      port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MILLIS, 0);
      if (!port.openPort()) {
        String why =
            Files.isWritable(device) ? "it is in use, or not a serial port" : "permission denied";
        throw new IOException("%s: %s (error %d).".formatted(device, why, port.getLastErrorCode()));
      }
      return new SerialLine(port);
    };
  }

  private static SerialPort find(Path device) throws IOException {
    // Given a missing path, the library would try the same name in /dev: another device.
    if (!Files.exists(device)) {
      throw new IOException(device + ": no such serial port. Check that it is plugged in.");
    }
    try {
      return SerialPort.getCommPort(device.toRealPath().toString());
    } catch (SerialPortInvalidPortException e) {
      throw new IOException(device + ": not a serial port.", e);
    }
  }

  @Override
  public int read(byte[] bytes) {
    return port.readBytes(bytes, bytes.length);
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    if (port.writeBytes(bytes, bytes.length) < 0) {
      throw new IOException(port.getSystemPortPath() + ": cannot write to the serial port.");
    }
  }

  @Override
  public void close() {
    port.closePort();
  }
}
