package io.financechain.server.api.http;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.DescriptorProtos.SourceCodeInfo;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.v1.LedgerServiceGrpc;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The comments of the protos. Generated classes lack them, so the build keeps them in a resource.
 */
final class ProtoComments {
  private final Map<Place, String> comments = new HashMap<>();

  /** A declaration, by its path in protobuf's own description of its file. */
  private record Place(String file, List<Integer> path) {
    Place child(int list, int index) {
      return new Place(file, Stream.concat(path.stream(), Stream.of(list, index)).toList());
    }
  }

  ProtoComments() {
    try (InputStream in =
        requireNonNull(LedgerServiceGrpc.class.getResourceAsStream("/financechain.binpb"))) {
      for (FileDescriptorProto file : FileDescriptorSet.parseFrom(in).getFileList()) {
        for (SourceCodeInfo.Location location : file.getSourceCodeInfo().getLocationList()) {
          if (location.hasLeadingComments()) {
            comments.put(
                new Place(file.getName(), location.getPathList()),
                location.getLeadingComments().strip().replaceAll("\\s+", " "));
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String of(Descriptors.GenericDescriptor declaration) {
    return comments.getOrDefault(place(declaration), "");
  }

  private static Place place(Descriptors.GenericDescriptor declaration) {
    Place file = new Place(declaration.getFile().getName(), List.of());
    if (declaration instanceof Descriptors.ServiceDescriptor service) {
      return file.child(FileDescriptorProto.SERVICE_FIELD_NUMBER, service.getIndex());
    }
    if (declaration instanceof Descriptors.MethodDescriptor method) {
      return place(method.getService())
          .child(ServiceDescriptorProto.METHOD_FIELD_NUMBER, method.getIndex());
    }
    if (declaration instanceof FieldDescriptor field) {
      return place(field.getContainingType())
          .child(DescriptorProto.FIELD_FIELD_NUMBER, field.getIndex());
    }
    if (declaration instanceof EnumValueDescriptor value) {
      return place(value.getType()).child(EnumDescriptorProto.VALUE_FIELD_NUMBER, value.getIndex());
    }
    if (declaration instanceof EnumDescriptor type) {
      return type.getContainingType() == null
          ? file.child(FileDescriptorProto.ENUM_TYPE_FIELD_NUMBER, type.getIndex())
          : place(type.getContainingType())
              .child(DescriptorProto.ENUM_TYPE_FIELD_NUMBER, type.getIndex());
    }
    Descriptor type = (Descriptor) declaration;
    return type.getContainingType() == null
        ? file.child(FileDescriptorProto.MESSAGE_TYPE_FIELD_NUMBER, type.getIndex())
        : place(type.getContainingType())
            .child(DescriptorProto.NESTED_TYPE_FIELD_NUMBER, type.getIndex());
  }
}
