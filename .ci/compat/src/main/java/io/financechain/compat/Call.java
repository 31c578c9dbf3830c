package io.financechain.compat;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import io.financechain.v1.Receipt;
import java.util.Map;
import java.util.TreeMap;

/** A request that can be sent to any server. Its text is what a correction is matched against. */
sealed interface Call {

  /** A call of the protos. */
  record Rpc(Transport transport, Caller caller, String name, Message request) implements Call {
    static Rpc of(Transport transport, Caller caller, String name, String json) {
      return new Rpc(transport, caller, name, Protos.parse(method(name).getInputType(), json));
    }

    MethodDescriptor method() {
      return method(name);
    }

    private static MethodDescriptor method(String name) {
      return requireNonNull(Protos.METHODS.get(name), () -> "the release has no call " + name);
    }

    boolean isWrite() {
      return method().getOutputType().equals(Receipt.getDescriptor());
    }

    /** Returns a field of the request, or nothing if it has no such field. */
    String text(String name) {
      FieldDescriptor field = request.getDescriptorForType().findFieldByName(name);
      return field == null ? "" : request.getField(field).toString();
    }

    Rpc with(String field, Object value) {
      return new Rpc(transport, caller, name, Protos.with(request, field, value));
    }

    /** Returns this for a ledger, unless it names one. */
    Rpc in(String ledger) {
      return text("ledger").isEmpty() ? with("ledger", ledger) : this;
    }

    @Override
    public String toString() {
      return transport + " " + caller + " " + name + " " + Protos.json(request);
    }
  }

  /** An HTTP request, to the byte. */
  record Http(Caller caller, String verb, String target, Map<String, String> headers, String body)
      implements Call {
    @Override
    public String toString() {
      return "HTTP "
          + caller
          + " "
          + verb
          + " "
          + target
          + " "
          + new TreeMap<>(headers)
          + " "
          + body;
    }
  }
}
