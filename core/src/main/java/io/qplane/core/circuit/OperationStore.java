package io.qplane.core.circuit;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Operations packed into chunks of bytes, so that millions fit a small heap and growth copies
 * nothing. Once filled, any number of threads may read it.
 */
final class OperationStore {
  private static final Operation.Kind[] KINDS = Operation.Kind.values();
  private static final int FIRST_CHUNK_BYTES = 2 << 10;
  private static final int MAX_CHUNK_BYTES = 128 << 10;
  private static final int STRING_OVERHEAD_BYTES = 48;
  private static final int HAS_GUARD = 4;
  private static final int HAS_TEXT = 8;

  private final List<ByteBuffer> chunks = new ArrayList<>();
  private final List<String> strings = new ArrayList<>();
  private ByteBuffer current = ByteBuffer.allocate(0);
  private long bytes;

  @SuppressWarnings("EnumOrdinal") // The bytes never leave this process.
  void add(Operation operation) {
    List<Angle> angles = operation.angles();
    reserve(12 + 4 * operation.arity() + 12 * angles.size());
    int present =
        (operation.guard().isEmpty() ? 0 : HAS_GUARD) | (operation.text().isEmpty() ? 0 : HAS_TEXT);
    current.put((byte) operation.kind().ordinal()).put((byte) (operation.flags() | present));
    current.put((byte) operation.arity()).put((byte) angles.size());
    for (int i = 0; i < operation.arity(); i++) {
      current.putInt(operation.qubit(i));
    }
    for (int i = 0; i < angles.size(); i++) {
      current.putDouble(angles.get(i).radians());
      putUnlessEmpty(angles.get(i).formula());
    }
    putUnlessEmpty(operation.guard());
    putUnlessEmpty(operation.text());
  }

  long bytes() {
    return bytes;
  }

  /** Visits the operations, with each qubit q replaced by {@code relabel[q]}. */
  void forEach(int[] relabel, Consumer<Operation> visitor) {
    for (ByteBuffer chunk : chunks) {
      ByteBuffer in = chunk.duplicate().flip();
      while (in.hasRemaining()) {
        visitor.accept(read(in, relabel));
      }
    }
  }

  private Operation read(ByteBuffer in, int[] relabel) {
    Operation.Kind kind = KINDS[in.get()];
    int flags = in.get();
    int[] qubits = new int[in.get()];
    int angleCount = in.get();
    for (int i = 0; i < qubits.length; i++) {
      qubits[i] = relabel[in.getInt()];
    }
    List<Angle> angles =
        switch (angleCount) {
          case 0 -> List.of();
          case 1 -> List.of(angle(in));
          default -> List.of(angle(in), angle(in), angle(in));
        };
    String guard = (flags & HAS_GUARD) == 0 ? "" : strings.get(in.getInt());
    String text = (flags & HAS_TEXT) == 0 ? "" : strings.get(in.getInt());
    return new Operation(kind, qubits, angles, flags & ~(HAS_GUARD | HAS_TEXT), guard, text);
  }

  private Angle angle(ByteBuffer in) {
    double radians = in.getDouble();
    return Double.isNaN(radians) ? Angle.ofFormula(strings.get(in.getInt())) : Angle.of(radians);
  }

  private void putUnlessEmpty(String text) {
    if (text.isEmpty()) {
      return;
    }
    if (strings.isEmpty() || !strings.get(strings.size() - 1).equals(text)) {
      strings.add(text);
      bytes += STRING_OVERHEAD_BYTES + text.length();
    }
    current.putInt(strings.size() - 1);
  }

  private void reserve(int needed) {
    if (current.remaining() < needed) {
      int size = Math.min(Math.max(FIRST_CHUNK_BYTES, 2 * current.capacity()), MAX_CHUNK_BYTES);
      current = ByteBuffer.allocate(size);
      chunks.add(current);
      bytes += size;
    }
  }
}
