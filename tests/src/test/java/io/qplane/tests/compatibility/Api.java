package io.qplane.tests.compatibility;

import com.google.common.base.CaseFormat;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumValueDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.FileOptions;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What clients rely on in a descriptor set: on the wire, in JSON, and in generated code. Anything
 * may be added, and nothing changed or removed.
 */
final class Api {
  private final Map<String, String> shapes = new TreeMap<>();

  private Api(FileDescriptorSet files) {
    files.getFileList().forEach(this::addFile);
  }

  /** Returns a sentence for each thing in {@code before} that {@code after} lacks or changes. */
  static List<String> breaks(FileDescriptorSet before, FileDescriptorSet after) {
    Map<String, String> now = new Api(after).shapes;
    return new Api(before)
        .shapes.entrySet().stream()
            .filter(was -> !was.getValue().equals(now.get(was.getKey())))
            .map(
                was ->
                    "%s was %s and is %s"
                        .formatted(
                            was.getKey(), was.getValue(), now.getOrDefault(was.getKey(), "gone")))
            .toList();
  }

  private void addFile(FileDescriptorProto file) {
    FileOptions options = file.getOptions();
    shapes.put(
        "file " + file.getName(),
        "%s, Java %s.%s, multiple files %s"
            .formatted(
                file.getSyntax(),
                options.getJavaPackage(),
                options.getJavaOuterClassname(),
                options.getJavaMultipleFiles()));
    // Python's modules follow the files, so a move breaks imports.
    String place = "in " + file.getName();
    String scope = file.getPackage();
    file.getServiceList().forEach(service -> addService(scope, service, place));
    file.getMessageTypeList().forEach(message -> addMessage(scope, message, place));
    file.getEnumTypeList().forEach(type -> addEnum(scope, type, place));
  }

  private void addService(String scope, ServiceDescriptorProto service, String place) {
    String name = scope + "." + service.getName();
    shapes.put("service " + name, place);
    for (MethodDescriptorProto method : service.getMethodList()) {
      shapes.put(
          "method " + name + "." + method.getName(),
          "(%s%s) returns (%s%s)"
              .formatted(
                  method.getClientStreaming() ? "stream " : "",
                  method.getInputType(),
                  method.getServerStreaming() ? "stream " : "",
                  method.getOutputType()));
    }
  }

  private void addMessage(String scope, DescriptorProto message, String place) {
    String name = scope + "." + message.getName();
    shapes.put("message " + name, place + (message.getOptions().getMapEntry() ? ", a map" : ""));
    for (FieldDescriptorProto field : message.getFieldList()) {
      shapes.put("field " + name + "." + field.getName(), shape(message, field));
    }
    message.getNestedTypeList().forEach(nested -> addMessage(name, nested, place));
    message.getEnumTypeList().forEach(type -> addEnum(name, type, place));
  }

  private void addEnum(String scope, EnumDescriptorProto type, String place) {
    String name = scope + "." + type.getName();
    shapes.put("enum " + name, place);
    for (EnumValueDescriptorProto value : type.getValueList()) {
      shapes.put("value " + name + "." + value.getName(), "number " + value.getNumber());
    }
  }

  private static String shape(DescriptorProto message, FieldDescriptorProto field) {
    return "%s %s number %d, JSON %s%s"
        .formatted(
            field.getLabel(),
            field.hasTypeName() ? field.getTypeName() : field.getType(),
            field.getNumber(),
            field.hasJsonName()
                ? field.getJsonName()
                : CaseFormat.LOWER_UNDERSCORE.to(CaseFormat.LOWER_CAMEL, field.getName()),
            field.hasOneofIndex()
                ? ", in oneof " + message.getOneofDecl(field.getOneofIndex()).getName()
                : "");
  }
}
