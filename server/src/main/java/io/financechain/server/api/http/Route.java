package io.financechain.server.api.http;

import static java.util.Objects.requireNonNull;

import com.google.api.AnnotationsProto;
import com.google.api.HttpRule;
import com.google.common.base.Splitter;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Message;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One `google.api.http` rule of the protos.
 *
 * @param template a path whose segments are literal or one {field}
 * @param hasBody whether the body holds the request's fields
 */
record Route(
    String httpMethod,
    String template,
    List<String> segments,
    boolean hasBody,
    MethodDescriptor<Message, Message> call) {
  static final List<Route> ALL =
      Stream.of(LedgerServiceGrpc.getServiceDescriptor(), AdminServiceGrpc.getServiceDescriptor())
          .flatMap(service -> service.getMethods().stream())
          .filter(call -> schemaOf(call).getOptions().hasExtension(AnnotationsProto.http))
          .flatMap(Route::of)
          .toList();

  static List<String> split(String path) {
    return Splitter.on('/').splitToList(path);
  }

  boolean matches(List<String> path) {
    if (path.size() != segments.size()) {
      return false;
    }
    for (int i = 0; i < path.size(); i++) {
      if (isField(segments.get(i)) ? path.get(i).isEmpty() : !segments.get(i).equals(path.get(i))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the names of the fields in the template, with their places in the path. */
  Map<String, Integer> pathFields() {
    Map<String, Integer> fields = new LinkedHashMap<>();
    for (int i = 0; i < segments.size(); i++) {
      String segment = segments.get(i);
      if (isField(segment)) {
        fields.put(segment.substring(1, segment.length() - 1), i);
      }
    }
    return fields;
  }

  boolean isEventStream() {
    return schema().isServerStreaming() && Framing.of(this) == Framing.EVENTS;
  }

  Message.Builder newRequest() {
    return requireNonNull(
            ((MethodDescriptor.PrototypeMarshaller<Message>) call.getRequestMarshaller())
                .getMessagePrototype())
        .newBuilderForType();
  }

  Descriptors.MethodDescriptor schema() {
    return schemaOf(call);
  }

  @SuppressWarnings("unchecked") // Every request and reply of these services is a Message.
  private static Stream<Route> of(MethodDescriptor<?, ?> call) {
    HttpRule rule = schemaOf(call).getOptions().getExtension(AnnotationsProto.http);
    return Stream.concat(Stream.of(rule), rule.getAdditionalBindingsList().stream())
        .map(binding -> of(binding, (MethodDescriptor<Message, Message>) call));
  }

  private static Route of(HttpRule rule, MethodDescriptor<Message, Message> call) {
    String template =
        switch (rule.getPatternCase()) {
          case GET -> rule.getGet();
          case POST -> rule.getPost();
          case PATCH -> rule.getPatch();
          default ->
              throw new IllegalStateException(
                  call.getFullMethodName() + " has no GET, POST or PATCH route");
        };
    return new Route(
        rule.getPatternCase().name(), template, split(template), rule.getBody().equals("*"), call);
  }

  private static Descriptors.MethodDescriptor schemaOf(MethodDescriptor<?, ?> call) {
    return ((ProtoMethodDescriptorSupplier) requireNonNull(call.getSchemaDescriptor()))
        .getMethodDescriptor();
  }

  private static boolean isField(String segment) {
    return segment.startsWith("{");
  }
}
