package io.financechain.server.ledger.chain;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Settings;
import java.util.function.Consumer;

/**
 * An account as its latest block leaves it. Only {@link Chains} changes one, in place, so whoever
 * applies transactions must own it. Its state is in numbers and not in objects: a change then makes
 * no garbage, and gives the collector nothing to trace.
 */
public final class Head implements Account {
  public static final int SALT_BYTES = 16;

  private final String id;
  private final Asset asset;
  private final long salt0;
  private final long salt1;
  private Settings settings = Settings.DEFAULTS;
  private long balanceHigh;
  private long balanceLow;
  private long heldHigh;
  private long heldLow;
  private long openHolds;
  private long height;
  private long sequence;
  private long hash0;
  private long hash1;
  private long hash2;
  private long hash3;

  /** Makes one that is empty, and lacks the hash of its genesis. */
  Head(String id, Asset asset, byte[] salt) {
    checkArgument(salt.length == SALT_BYTES, "the salt of an account is not 16 bytes long");
    this.id = id;
    this.asset = asset;
    this.salt0 = Buffer.longAt(salt, 0);
    this.salt1 = Buffer.longAt(salt, Long.BYTES);
  }

  /** Makes one as it was stored. */
  public Head(Account account, byte[] salt, long sequence, byte[] hash) {
    this(account.id(), account.asset(), salt);
    this.settings = account.settings();
    this.openHolds = account.openHolds();
    this.height = account.height();
    this.sequence = sequence;
    setBalance(account.balance());
    setHeld(account.held());
    setHash(hash, 0);
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public Asset asset() {
    return asset;
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public Amount balance() {
    return new Amount(balanceHigh, balanceLow);
  }

  @Override
  public Amount held() {
    return new Amount(heldHigh, heldLow);
  }

  @Override
  public long openHolds() {
    return openHolds;
  }

  @Override
  public long height() {
    return height;
  }

  /** Returns that of the latest block's transaction; 0 at genesis. */
  public long sequence() {
    return sequence;
  }

  /** Returns a number of no meaning, which takes a read of each part of its memory. */
  public long footprint() {
    return salt0 ^ openHolds ^ hash3;
  }

  public ByteString salt() {
    return bytes(this::putSalt);
  }

  public ByteString hash() {
    return bytes(this::putHash);
  }

  public void putSalt(Buffer out) {
    out.putLong(salt0);
    out.putLong(salt1);
  }

  public void putHash(Buffer out) {
    out.putLongs(hash0, hash1, hash2, hash3);
  }

  void setSettings(Settings changed) {
    settings = changed.isDefault() ? Settings.DEFAULTS : changed;
  }

  void setBalance(Amount balance) {
    balanceHigh = balance.high();
    balanceLow = balance.low();
  }

  void placeHold(Amount amount) {
    setHeld(held().plus(amount));
    openHolds++;
  }

  void endHold(Amount amount) {
    setHeld(held().minus(amount));
    openHolds--;
  }

  /** Goes on to the next block, whose hash is yet to be set. */
  void advanceTo(long transaction) {
    height++;
    sequence = transaction;
  }

  void setHash(byte[] bytes, int at) {
    hash0 = Buffer.longAt(bytes, at);
    hash1 = Buffer.longAt(bytes, at + Long.BYTES);
    hash2 = Buffer.longAt(bytes, at + 2 * Long.BYTES);
    hash3 = Buffer.longAt(bytes, at + 3 * Long.BYTES);
  }

  private void setHeld(Amount held) {
    heldHigh = held.high();
    heldLow = held.low();
  }

  private static ByteString bytes(Consumer<Buffer> part) {
    Buffer out = new Buffer(Sha256.BYTES);
    part.accept(out);
    return out.slice(0, out.size());
  }
}
