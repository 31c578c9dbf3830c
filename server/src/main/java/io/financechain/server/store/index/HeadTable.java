package io.financechain.server.store.index;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.collect.Lists;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Block;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.ledger.chain.TransactionFields;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.ProtoFields;
import io.financechain.server.wire.RecordedChanges;
import io.financechain.v1.AccountSettings;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Every account as it is now.
 *
 * <p>A head's row is its salt and its hash; then, as varints, its sequence, height, open holds,
 * balance and held amount, whether it has settings of its own, and its scale; and then its asset's
 * code. An amount is its low half in zigzag form, and then its high half less the low one's sign.
 * Settings can be large and seldom change, so they have a row of their own.
 */
public final class HeadTable {

  private static final int KEYS_A_READ = 1024;

  private final IndexRows rows;

  HeadTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(Transaction transaction, Applied applied, RowChanges rows) {
    for (int i = 0; i < applied.blockCount(); i++) {
      Block block = applied.block(i);
      add(block.isFirst() ? RowChanges.PUT : RowChanges.REPLACE, block.head(), rows);
    }
    AccountTerms account = transaction.change().account();
    if (account != null) {
      addSettings(account, rows);
    }
  }

  static void add(byte kind, Head head, RowChanges rows) {
    Buffer out = rows.out;
    rows.begin(kind, Table.HEADS);
    out.putText(head.id());
    rows.endKey();
    head.putSalt(out);
    head.putHash(out);
    out.putVarint(head.sequence());
    out.putVarint(head.height());
    out.putVarint(head.openHolds());
    putAmount(head.balance(), out);
    putAmount(head.held(), out);
    out.putByte(head.settings().isDefault() ? 0 : 1);
    out.putByte(head.asset().scale());
    out.putText(head.asset().code());
    rows.end();
  }

  /** Returns a copy of the account, or null if it was never opened. */
  public @Nullable Head find(String id) {
    byte[] row = rows.get(Table.HEADS.key(id));
    return row == null ? null : head(id, row);
  }

  /** Passes on most of those accounts that exist. For many, it is quicker than {@link #find}. */
  public void findMost(Collection<String> ids, Consumer<Head> sink) {
    List<byte[]> keys = ids.stream().map(Table.HEADS::key).sorted(Arrays::compareUnsigned).toList();
    for (List<byte[]> part : Lists.partition(keys, KEYS_A_READ)) {
      rows.getMost(part, (key, value) -> sink.accept(head(Table.name(key), value)));
    }
  }

  /** Visits the accounts with a prefix, from an id on, while the visitor returns true. */
  public void scan(String prefix, String fromId, Predicate<Head> visitor) {
    rows.scan(
        Table.HEADS.key(fromId.startsWith(prefix) ? fromId : prefix),
        Table.HEADS.endOf(prefix),
        (key, value) -> visitor.test(head(Table.name(key), value)));
  }

  /** The metadata is sorted, so that a replay makes the very same row. */
  private static void addSettings(AccountTerms account, RowChanges rows) {
    Settings given = account.settings();
    if (given.isDefault()) {
      return;
    }
    rows.begin(RowChanges.PUT, Table.SETTINGS);
    rows.out.putText(account.accountId());
    rows.endKey();
    TransactionFields.settings(
        new Settings(
            given.status(), given.overdraftLimit(), given.ownerKey(), given.metadata().sorted()),
        account.asset(),
        new ProtoFields(rows.out));
    rows.end();
  }

  private Head head(String id, byte[] row) {
    try {
      CodedInputStream in = CodedInputStream.newInstance(row);
      byte[] salt = in.readRawBytes(Head.SALT_BYTES);
      byte[] hash = in.readRawBytes(Sha256.BYTES);
      long sequence = in.readInt64();
      long height = in.readInt64();
      long openHolds = in.readInt64();
      Amount balance = readAmount(in);
      Amount held = readAmount(in);
      boolean hasSettings = in.readBool();
      int scale = in.readInt32();
      int code = in.getTotalBytesRead();
      Asset asset = Asset.of(new String(row, code, row.length - code, US_ASCII), scale);
      Settings settings = hasSettings ? settings(id, asset) : Settings.DEFAULTS;
      return new Head(
          new Account.Trial(id, asset, settings, balance, held, openHolds, height),
          salt,
          sequence,
          hash);
    } catch (IOException | IllegalArgumentException | RefusalException e) {
      throw damaged(id);
    }
  }

  private Settings settings(String id, Asset asset) throws InvalidProtocolBufferException {
    byte[] row = rows.get(Table.SETTINGS.key(id));
    if (row == null) {
      throw damaged(id);
    }
    return RecordedChanges.settings(AccountSettings.parseFrom(row), asset);
  }

  private static void putAmount(Amount amount, Buffer out) {
    out.putVarint(CodedOutputStream.encodeZigZag64(amount.low()));
    out.putVarint(amount.high() - (amount.low() >> (Long.SIZE - 1)));
  }

  private static Amount readAmount(CodedInputStream in) throws IOException {
    long low = in.readSInt64();
    return new Amount(in.readInt64() + (low >> (Long.SIZE - 1)), low);
  }

  private static StorageException damaged(String id) {
    return new StorageException(Table.HEADS.describe(Table.HEADS.key(id)) + " is damaged");
  }
}
