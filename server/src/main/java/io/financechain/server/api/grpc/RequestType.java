package io.financechain.server.api.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a method's requests are read and passed on.
 *
 * @param parser reads bytes that are not trusted, or throws {@link RefusalException}
 * @param ledger gives the ledger that a request names; null for a call that is about no one ledger
 */
record RequestType<Q>(
    MethodDescriptor.Marshaller<Q> marshaller,
    Function<byte[], Q> parser,
    @Nullable Function<Q, String> ledger) {
  /** Returns the type of a method that takes protobuf's own objects. */
  @SuppressWarnings("unchecked") // The prototype is a Q.
  static <Q extends Message> RequestType<Q> of(MethodDescriptor<Q, ?> method) {
    MethodDescriptor.Marshaller<Q> marshaller = method.getRequestMarshaller();
    Q prototype =
        requireNonNull(
            ((MethodDescriptor.PrototypeMarshaller<Q>) marshaller).getMessagePrototype());
    FieldDescriptor ledger = prototype.getDescriptorForType().findFieldByName("ledger");
    return new RequestType<>(
        marshaller,
        bytes -> (Q) new ParseGuard(bytes, 0).parse(prototype, 0, bytes.length),
        ledger == null ? null : request -> (String) request.getField(ledger));
  }

  /**
   * As {@link #of}, for a method that changes something. It refuses a field that it does not know.
   */
  static <Q extends Message> RequestType<Q> strict(MethodDescriptor<Q, ?> method) {
    RequestType<Q> lenient = of(method);
    return new RequestType<>(
        lenient.marshaller,
        bytes -> {
          Q request = lenient.parser.apply(bytes);
          FieldScan.requireKnown(request.getDescriptorForType(), bytes, 0, bytes.length);
          return request;
        },
        lenient.ledger);
  }
}
