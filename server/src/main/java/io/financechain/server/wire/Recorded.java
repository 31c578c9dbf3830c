package io.financechain.server.wire;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Timestamp;
import io.financechain.format.Micros;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Head;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A transaction as a journal, a backup or a leader gives it. Nothing in it is trusted: whoever
 * applies it writes its record again, and compares.
 *
 * <p>The methods throw {@link IllegalArgumentException} or {@link RefusalException} for what no
 * ledger could have recorded.
 */
public final class Recorded {
  private final ByteString bytes;
  private final RecordFields fields;
  private @Nullable Transaction message;

  private Recorded(ByteString bytes, @Nullable Transaction message) {
    this.bytes = bytes;
    this.fields = new RecordFields(bytes);
    this.message = message;
  }

  public static Recorded of(Transaction message) {
    return new Recorded(message.toByteString(), message);
  }

  public static Recorded parse(ByteString bytes) {
    return new Recorded(bytes, null);
  }

  /** Returns all of it, as the API shows it. */
  public Transaction message() {
    if (message == null) {
      message = parsed(bytes);
    }
    return message;
  }

  /** Returns how many bytes it takes. */
  public int size() {
    return bytes.size();
  }

  public long sequence() {
    return fields.sequence;
  }

  public long timeMicros() {
    long micros =
        Micros.of(Timestamp.newBuilder().setSeconds(fields.seconds).setNanos(fields.nanos).build());
    checkArgument(micros > 0, "a time is not a positive whole number of microseconds");
    return micros;
  }

  public int rulesVersion() {
    return fields.rulesVersion;
  }

  /** Returns its idempotency key, whose text is empty if it has none. */
  public Key key() {
    return new Key(fields.keyNamespace, fields.idempotencyKey);
  }

  /** Returns the write that it was made from. */
  public Write write() {
    Write write =
        new Write(
            RecordedRequests.of(fields),
            fields.actor,
            fields.keyNamespace,
            fields.idempotencyKey,
            Pairs.of(fields.metadata),
            ApiWrites.signatures(fields.rest.getSignaturesList(), id -> id),
            ApiWrites.conditions(fields.rest.getConditionsList(), id -> id),
            group(),
            Write.UNDATED);
    return fields.rest.hasEffectiveAt()
        ? ApiWrites.dated(write, fields.rest.getEffectiveAt())
        : write;
  }

  /** Returns its place in an atomic group, or null if it is in none. */
  public @Nullable GroupPlace group() {
    var place = fields.rest.getGroup();
    return fields.rest.hasGroup()
        ? new GroupPlace(place.getIndex(), place.getSize(), place.getHash())
        : null;
  }

  /** Returns it in the ledger's own types, with the change that it says it made. */
  public io.financechain.server.ledger.Transaction transaction() {
    return new io.financechain.server.ledger.Transaction(
        sequence(), timeMicros(), write(), RecordedChanges.of(fields));
  }

  /** Passes the ends of its legs, of which some may be empty. */
  public void accountsOfLegs(Consumer<String> sink) {
    for (int i = 0; i < fields.legs.size(); i++) {
      sink.accept(fields.legs.get(i).origin());
      sink.accept(fields.legs.get(i).destination());
    }
  }

  /** Passes each amount that can be an asset's first in a journal, after that asset's code. */
  public void amounts(BiConsumer<String, String> sink) {
    for (int i = 0; i < fields.legs.size(); i++) {
      sink.accept(fields.legs.get(i).asset(), fields.legs.get(i).amount());
    }
    if (fields.rest.hasAccount()) {
      AccountSettings account = fields.rest.getAccount();
      sink.accept(account.getAsset(), account.getOverdraftLimit());
    }
  }

  /** Returns the salt of an account that it opened, or zeros if it lists none that can be one. */
  public byte[] saltOf(String accountId) {
    BlockSummary block = Blocks.of(message(), accountId);
    return block == null || block.getSalt().size() != Head.SALT_BYTES
        ? new byte[Head.SALT_BYTES]
        : block.getSalt().toByteArray();
  }

  /** Returns whether other bytes say the same. Those of a map can be in another order. */
  public boolean matches(ByteString other) {
    return bytes.equals(other) || message().equals(parsed(other));
  }

  private static Transaction parsed(ByteString bytes) {
    try {
      return Transaction.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
