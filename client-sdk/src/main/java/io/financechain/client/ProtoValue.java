package io.financechain.client;

import com.google.protobuf.Message;
import org.jspecify.annotations.Nullable;

/**
 * An immutable answer of the ledger, with Java's own types for amounts and times.
 *
 * @param <M> the message that it came in
 */
public abstract class ProtoValue<M extends Message> {
  final M proto;

  ProtoValue(M proto) {
    this.proto = proto;
  }

  /** Returns the message as the server sent it, with every field. */
  public final M proto() {
    return proto;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof ProtoValue<?> value && proto.equals(value.proto);
  }

  @Override
  public final int hashCode() {
    return proto.hashCode();
  }

  @Override
  public final String toString() {
    return Values.describe(this, proto);
  }
}
