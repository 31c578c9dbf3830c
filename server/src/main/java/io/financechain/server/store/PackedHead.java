package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.primitives.Bytes;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Settings;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.AccountSettings;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An account's head in the form in which it rests: in a commit, in a cache and in the heads table.
 * A {@link Head} is ten objects, each a miss in the processor's cache and work for the collector.
 *
 * <p>A row is the scale in one byte; then, each after one byte of length, the sequence, height,
 * open holds, balance and held (big-endian two's complement, amounts in minor units), asset, salt
 * and hash; then an AccountSettings message, unless the settings are the defaults.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer here is over a whole array.
public final class PackedHead {
  private static final int FIELDS = 8;

  private static final int DIGITS_IN_A_LONG = 18;
  private static final int FIXED_BYTES = 220;
  private static final int PAIR_BYTES = 100;
  private static final ThreadLocal<ByteBuffer> REUSED =
      ThreadLocal.withInitial(() -> ByteBuffer.allocate(1 + FIELDS * 0x100));

  private final String id;
  private final long sequence;
  private final byte[] state;

  /** Null for the defaults. They can be large, so all of an account's versions share them. */
  private final @Nullable Settings settings;

  private PackedHead(String id, long sequence, byte[] state, @Nullable Settings settings) {
    this.id = id;
    this.sequence = sequence;
    this.state = state;
    this.settings = settings;
  }

  public static PackedHead of(Head head) {
    byte[] asset = head.asset().getBytes(US_ASCII);
    ByteBuffer state = REUSED.get().clear();
    state.put((byte) head.scale());
    putNumber(state, head.sequence());
    putNumber(state, head.height());
    putNumber(state, head.openHolds());
    putAmount(state, head.balance());
    putAmount(state, head.held());
    state.put((byte) asset.length).put(asset);
    putBytes(state, head.salt());
    putBytes(state, head.hash());
    return new PackedHead(
        head.id(),
        head.sequence(),
        Arrays.copyOf(state.array(), state.position()),
        head.settings().equals(Settings.defaults(head.scale())) ? null : head.settings());
  }

  /** Reads what {@link #row} gave. */
  public static PackedHead ofRow(String id, byte[] row) {
    int end = 1;
    for (int field = 0; field < FIELDS; field++) {
      end += end < row.length ? 1 + (row[end] & 0xff) : 1;
    }
    if (end > row.length || row[0] < 0 || row[0] > Assets.MAX_SCALE) {
      throw damaged(id);
    }
    long sequence = getNumber(ByteBuffer.wrap(row).position(1));
    if (end == row.length) {
      return new PackedHead(id, sequence, row, null);
    }
    AccountSettings settings =
        Rows.parse(AccountSettings.parser(), ByteString.copyFrom(row, end, row.length - end));
    try {
      return new PackedHead(id, sequence, Arrays.copyOf(row, end), Settings.of(settings));
    } catch (IllegalArgumentException e) {
      throw damaged(id);
    }
  }

  /** Returns all but the id as bytes, which must not be changed. */
  public byte[] row() {
    return settings == null
        ? state
        : Bytes.concat(state, settings.toMessage().build().toByteArray());
  }

  public Head unpack() {
    ByteBuffer in = ByteBuffer.wrap(state);
    int scale = in.get();
    getNumber(in);
    long height = getNumber(in);
    long openHolds = getNumber(in);
    BigDecimal balance = getAmount(in, scale);
    BigDecimal held = getAmount(in, scale);
    String asset = getBytes(in).toString(US_ASCII);
    ByteString salt = getBytes(in);
    return new Head(
        id,
        asset,
        salt,
        settings != null ? settings : Settings.defaults(scale),
        balance,
        held,
        openHolds,
        height,
        sequence,
        getBytes(in));
  }

  String id() {
    return id;
  }

  long sequence() {
    return sequence;
  }

  /** Returns roughly how much heap this takes in a map. */
  int weight() {
    int bytes = FIXED_BYTES;
    if (settings != null) {
      for (Map.Entry<String, String> pair : settings.metadata().entrySet()) {
        bytes += PAIR_BYTES + 2 * (pair.getKey().length() + pair.getValue().length());
      }
    }
    return bytes + state.length;
  }

  private static StorageException damaged(String id) {
    return new StorageException("the stored state of account " + Refusal.quote(id) + " is damaged");
  }

  private static void putNumber(ByteBuffer out, long number) {
    int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(number < 0 ? ~number : number);
    int length = number == 0 ? 0 : (bits + Byte.SIZE - 1) / Byte.SIZE;
    out.put((byte) length);
    for (int i = length - 1; i >= 0; i--) {
      out.put((byte) (number >> (i * Byte.SIZE)));
    }
  }

  @CanIgnoreReturnValue
  private static long getNumber(ByteBuffer in) {
    int length = in.get() & 0xff;
    long number = length == 0 ? 0 : in.get();
    for (int i = 1; i < length; i++) {
      number = (number << Byte.SIZE) | (in.get() & 0xff);
    }
    return number;
  }

  private static void putAmount(ByteBuffer out, BigDecimal amount) {
    if (amount.precision() <= DIGITS_IN_A_LONG) {
      putNumber(out, amount.scaleByPowerOfTen(amount.scale()).longValue());
    } else {
      putBytes(out, ByteString.copyFrom(amount.unscaledValue().toByteArray()));
    }
  }

  private static BigDecimal getAmount(ByteBuffer in, int scale) {
    return (in.get(in.position()) & 0xff) <= Long.BYTES
        ? BigDecimal.valueOf(getNumber(in), scale)
        : new BigDecimal(new BigInteger(getBytes(in).toByteArray()), scale);
  }

  private static void putBytes(ByteBuffer out, ByteString bytes) {
    checkArgument(bytes.size() <= 0xff, "a salt or hash is too long");
    out.put((byte) bytes.size());
    bytes.copyTo(out.array(), out.position());
    out.position(out.position() + bytes.size());
  }

  private static ByteString getBytes(ByteBuffer in) {
    int length = in.get() & 0xff;
    int start = in.position();
    in.position(start + length);
    return UnsafeByteOperations.unsafeWrap(in.array(), start, length);
  }
}
