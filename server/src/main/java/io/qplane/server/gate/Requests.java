package io.qplane.server.gate;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.qplane.formats.InputException;
import io.qplane.server.limits.Memory;
import io.qplane.server.model.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Parses requests within a call's memory. Two bytes on the wire can become an object of fifty, so a
 * limit on the size of messages is no limit on the heap: their fields are counted first.
 */
final class Requests {
  /** Leaves the parsing to this class, which unlike a marshaller can refuse with a status. */
  static final MethodDescriptor.Marshaller<InputStream> UNPARSED =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(InputStream bytes) {
          return bytes;
        }

        @Override
        public InputStream parse(InputStream bytes) {
          return bytes;
        }
      };

  private static final int OBJECT_BYTES = 64;
  private static final int UNKNOWN_FIELD_BYTES = 256;
  private static final int FIRST_BUFFER_BYTES = 4 << 10;

  private Requests() {}

  /** Returns a request, whose estimated size it has added to {@code memory}. */
  static Message read(InputStream wire, Message prototype, int maxBytes, Memory.Part memory) {
    try {
      byte[] bytes =
          wire instanceof KnownLength ? plain(wire, memory) : inflated(wire, maxBytes, memory);
      memory.take(weigh(CodedInputStream.newInstance(bytes), prototype.getDescriptorForType()));
      Message request = prototype.getParserForType().parseFrom(bytes);
      memory.give(bytes.length);
      return request;
    } catch (IOException e) {
      String type = prototype.getDescriptorForType().getFullName();
      throw new InputException("the request is not a valid " + type + ".", e);
    }
  }

  static Refusal tooLarge(int maxBytes) {
    String limit = maxBytes < 1 << 20 ? (maxBytes >> 10) + " KiB" : (maxBytes >> 20) + " MiB";
    return new Refusal(
        Refusal.Code.RESOURCE_EXHAUSTED,
        "TOO_LARGE",
        "a request to this method has at most " + limit + ".");
  }

  /** Its length was checked as it arrived. */
  private static byte[] plain(InputStream wire, Memory.Part memory) throws IOException {
    int length = wire.available();
    memory.take(length);
    byte[] bytes = new byte[length];
    if (wire.readNBytes(bytes, 0, length) < length) {
      throw new InvalidProtocolBufferException("cut short");
    }
    return bytes;
  }

  private static byte[] inflated(InputStream wire, int maxBytes, Memory.Part memory)
      throws IOException {
    byte[] buffer = new byte[0];
    int length = 0;
    while (length == buffer.length && length <= maxBytes) {
      int larger = Math.min(Math.max(FIRST_BUFFER_BYTES, 2 * length), maxBytes + 1);
      memory.take(larger);
      buffer = Arrays.copyOf(buffer, larger);
      memory.give(length);
      length += wire.readNBytes(buffer, length, larger - length);
    }
    if (length > maxBytes) {
      throw tooLarge(maxBytes);
    }
    memory.take(length);
    memory.give(buffer.length);
    return Arrays.copyOf(buffer, length);
  }

  /** No request type contains itself, so the depth is that of the schema. */
  private static long weigh(CodedInputStream in, Descriptor type) throws IOException {
    long bytes = OBJECT_BYTES;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      boolean delimited = WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED;
      if (field != null && delimited && field.getType() == FieldDescriptor.Type.MESSAGE) {
        int outer = in.pushLimit(in.readRawVarint32());
        bytes += weigh(in, field.getMessageType());
        in.popLimit(outer);
      } else {
        int start = in.getTotalBytesRead();
        if (!in.skipField(tag)) {
          throw new InvalidProtocolBufferException("a group ends that never began");
        }
        bytes += weigh(field, WireFormat.getTagWireType(tag), in.getTotalBytesRead() - start);
      }
    }
    return bytes;
  }

  private static long weigh(@Nullable FieldDescriptor field, int wireType, long length) {
    boolean delimited = wireType == WireFormat.WIRETYPE_LENGTH_DELIMITED;
    if (field != null && wireType == field.getLiteType().getWireType()) {
      return delimited ? OBJECT_BYTES + length : field.isRepeated() ? 2 * Long.BYTES : 0;
    } else if (field != null && delimited && field.isPackable()) {
      return 2 * Long.BYTES * length;
    }
    return wireType == WireFormat.WIRETYPE_START_GROUP
        ? UNKNOWN_FIELD_BYTES * (1 + length)
        : UNKNOWN_FIELD_BYTES + length;
  }
}
