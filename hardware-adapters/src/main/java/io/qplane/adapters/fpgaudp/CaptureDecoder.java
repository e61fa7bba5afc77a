package io.qplane.adapters.fpgaudp;

import io.qplane.adapters.Sink;
import io.qplane.adapters.input.Decoder;
import io.qplane.formats.InputException;
import java.nio.ByteBuffer;

/**
 * Finds datagrams in a recording by their magic number. That serves for datagrams saved end to end,
 * for pcap and pcapng files, and for carrying on after damage.
 */
final class CaptureDecoder implements Decoder {
  private final String name;
  private final Receiver receiver;
  private long offset;
  private boolean sawOther;

  CaptureDecoder(String name, Receiver receiver) {
    this.name = name;
    this.receiver = receiver;
  }

  @Override
  public void read(ByteBuffer bytes, Sink sink) {
    while (bytes.remaining() >= Datagram.BYTES) {
      step(bytes, sink);
    }
  }

  @Override
  public void end(ByteBuffer rest, Sink sink) {
    while (rest.hasRemaining()) {
      step(rest, sink);
    }
    if (receiver.missing() > 0) {
      sink.warn(name + ": datagrams that never arrived: " + receiver.missing() + ".");
    }
  }

  private void step(ByteBuffer bytes, Sink sink) {
    int at = bytes.position();
    int step = 1;
    if (bytes.remaining() >= Integer.BYTES && bytes.getInt(at) == Datagram.MAGIC) {
      try {
        receiver.receive(bytes.slice(at, Math.min(Datagram.BYTES, bytes.remaining())), sink);
        step = Datagram.BYTES;
      } catch (InputException e) {
        sink.unreadable(name + ": byte " + offset + ": " + e.getMessage());
      }
    } else if (!sawOther) {
      sawOther = true;
      sink.skip("bytes that are no datagram, which would start with QPLT");
    }
    bytes.position(at + step);
    offset += step;
  }
}
