package io.financechain.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.Duration;
import com.google.protobuf.Timestamp;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.Asset;
import io.financechain.v1.Block;
import io.financechain.v1.BlockOrBuilder;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Condition;
import io.financechain.v1.GroupPlace;
import io.financechain.v1.Header;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.LedgerSettings;
import io.financechain.v1.Leg;
import io.financechain.v1.RefundTerms;
import io.financechain.v1.SealTerms;
import io.financechain.v1.SealTotal;
import io.financechain.v1.SealTotals;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import io.financechain.v1.TransactionOrBuilder;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * What each hash and signature covers. Protobuf and JSON bytes vary between writers, so they are
 * never hashed. Amounts are hashed as the text that the API shows.
 *
 * <p>The methods throw {@link IllegalArgumentException} for values that no ledger could have made.
 */
public final class Canonical {
  /** The version of the formats, as a ledger's header records it. */
  public static final int FORMAT = 1;

  /** The order of metadata keys and of account ids: that of their UTF-8 bytes. */
  public static final Comparator<String> BY_BYTES =
      Comparator.comparing(text -> text.getBytes(UTF_8), Arrays::compareUnsigned);

  private Canonical() {}

  /** Returns the hash that every genesis block of the ledger links to. */
  public static ByteString headerHash(Header header) {
    Encoder out = Encoder.begin("FC1H");
    out.number(1, header.getFormat());
    out.text(2, header.getLedgerId());
    out.record(3, header.getDefaultAsset(), Canonical::asset);
    return out.toHash();
  }

  /**
   * Returns the hash of all that a transaction says, but for its blocks, `reversed_by`, `refunded`
   * and `seal_totals`.
   */
  public static ByteString digest(TransactionOrBuilder transaction) {
    Encoder out = Encoder.begin("FC1T");
    transaction(out, transaction);
    return out.toHash();
  }

  /**
   * Returns the hash of a block.
   *
   * @param digest that of the block's transaction; empty for genesis
   */
  public static ByteString blockHash(BlockOrBuilder block, ByteString digest) {
    return blockHash(
        block.getPreviousHash(),
        block.getAccountId(),
        block.getAsset(),
        block.getSalt(),
        block.getHeight(),
        block.getBalance(),
        block.getHeld(),
        digest);
  }

  /** Returns the hash of a block, from its fields. */
  public static ByteString blockHash(
      ByteString previousHash,
      String accountId,
      String asset,
      ByteString salt,
      long height,
      String balance,
      String held,
      ByteString digest) {
    Encoder out = Encoder.begin("FC1B");
    out.bytes(1, previousHash);
    out.text(2, accountId);
    out.text(3, asset);
    out.bytes(4, salt);
    out.number(5, height);
    out.text(6, balance);
    out.text(7, held);
    out.bytes(8, digest);
    return out.toHash();
  }

  /** Returns an account's block at height 0, without a time. */
  public static Block genesis(
      ByteString headerHash, String accountId, String asset, int scale, ByteString salt) {
    String zero = BigDecimal.valueOf(0, scale).toPlainString();
    Block.Builder block =
        Block.newBuilder()
            .setPreviousHash(headerHash)
            .setAccountId(accountId)
            .setAsset(asset)
            .setSalt(salt)
            .setBalance(zero)
            .setHeld(zero);
    return block.setHash(blockHash(block, ByteString.EMPTY)).build();
  }

  /** Returns a transaction's data in the Merkle tree: its digest, then its blocks' hashes. */
  public static ByteString leaf(ByteString digest, List<BlockSummary> blocks) {
    byte[] leaf = new byte[Sha256.BYTES * (1 + blocks.size())];
    digest.copyTo(leaf, 0);
    for (int i = 0; i < blocks.size(); i++) {
      ByteString hash = blocks.get(i).getHash();
      if (hash.size() != Sha256.BYTES) {
        throw new IllegalArgumentException("a block's hash is not 32 bytes long");
      }
      hash.copyTo(leaf, Sha256.BYTES * (1 + i));
    }
    return UnsafeByteOperations.unsafeWrap(leaf);
  }

  /**
   * Returns the bytes that an owner signs. Two requests are the same if these are. A proposal and
   * the transaction made from it give the same bytes.
   */
  public static ByteString request(String ledgerId, Transaction transaction) {
    Transaction request = Requests.behind(transaction);
    Encoder out = Encoder.begin("FC1R");
    out.text(0, ledgerId);
    transaction(out, request);
    return out.toBytes();
  }

  /**
   * Returns the hash that each item of an atomic group records, and that its owners sign with it.
   *
   * @param items the group's proposals or transactions, in order
   */
  public static ByteString groupHash(String ledgerId, List<Transaction> items) {
    List<ByteString> requests =
        items.stream()
            .map(item -> Sha256.of(request(ledgerId, item.toBuilder().clearGroup().build())))
            .toList();
    Encoder out = Encoder.begin("FC1G");
    requests.forEach(hash -> out.bytes(1, hash));
    return out.toHash();
  }

  /** Returns the hash that a seal records of its totals. */
  public static ByteString totalsHash(SealTotals totals) {
    Encoder out = Encoder.begin("FC1S");
    out.bytes(1, totals.getSalt());
    totals.getTotalsList().forEach(total -> out.record(2, total, Canonical::total));
    return out.toHash();
  }

  private static void transaction(Encoder out, TransactionOrBuilder transaction) {
    out.number(1, transaction.getSequence());
    if (transaction.hasTime()) {
      out.number(2, micros(transaction.getTime()));
    }
    out.number(3, transaction.getRulesVersion());
    out.text(4, name(transaction.getType(), transaction.getTypeValue()));
    out.text(5, transaction.getActor());
    out.text(6, transaction.getKeyNamespace());
    out.text(7, transaction.getIdempotencyKey());
    if (transaction.getMetadataCount() > 0) {
      pairs(out, 8, transaction.getMetadataMap());
    }
    for (int i = 0; i < transaction.getLegsCount(); i++) {
      out.record(9, transaction.getLegs(i), Canonical::leg);
    }
    out.number(10, transaction.getReverses());
    if (transaction.hasHold()) {
      out.record(11, transaction.getHold(), Canonical::hold);
    }
    if (transaction.hasAccount()) {
      out.record(12, transaction.getAccount(), Canonical::account);
    }
    if (transaction.hasAsset()) {
      out.record(13, transaction.getAsset(), Canonical::asset);
    }
    out.texts(14, transaction.getGivenFieldsList());
    for (int i = 0; i < transaction.getSignaturesCount(); i++) {
      out.record(15, transaction.getSignatures(i), Canonical::signature);
    }
    versionTwo(out, transaction);
  }

  private static void versionTwo(Encoder out, TransactionOrBuilder transaction) {
    for (int i = 0; i < transaction.getConditionsCount(); i++) {
      out.record(20, transaction.getConditions(i), Canonical::condition);
    }
    if (transaction.hasGroup()) {
      out.record(21, transaction.getGroup(), Canonical::place);
    }
    for (int i = 0; i < transaction.getAskedLegsCount(); i++) {
      out.record(22, transaction.getAskedLegs(i), Canonical::leg);
    }
    if (transaction.hasHoldAfter()) {
      out.record(23, transaction.getHoldAfter(), Canonical::hold);
    }
    if (transaction.hasRefund()) {
      out.record(24, transaction.getRefund(), Canonical::refund);
    }
    if (transaction.hasLedgerSettings()) {
      out.record(25, transaction.getLedgerSettings(), Canonical::settings);
    }
    if (transaction.hasEffectiveAt()) {
      out.number(27, micros(transaction.getEffectiveAt()));
    }
    if (transaction.hasSeal()) {
      out.record(28, transaction.getSeal(), Canonical::seal);
    }
  }

  private static void seal(Encoder out, SealTerms seal) {
    out.number(1, seal.getAsOfSequence());
    out.number(2, micros(seal.getAsOfTime()));
    out.number(3, seal.getAccounts());
    out.bytes(4, seal.getRootHash());
    out.bytes(5, seal.getTotalsHash());
  }

  private static void total(Encoder out, SealTotal total) {
    out.text(1, total.getAsset());
    out.text(2, total.getPositive());
    out.text(3, total.getNegative());
  }

  private static void leg(Encoder out, Leg leg) {
    out.text(1, leg.getOrigin());
    out.text(2, leg.getDestination());
    out.text(3, leg.getAmount());
    out.text(4, leg.getAsset());
    if (leg.hasExternal()) {
      throw new IllegalArgumentException("a recorded leg never says external");
    }
    out.flag(20, leg.getUpTo());
    out.texts(21, leg.getFallbackOriginsList());
  }

  private static void condition(Encoder out, Condition condition) {
    if ((condition.hasMinAvailable() && condition.getMinAvailable().isEmpty())
        || (condition.hasMaxBalance() && condition.getMaxBalance().isEmpty())) {
      throw new IllegalArgumentException("a bound of a condition is empty");
    }
    out.text(1, condition.getAccountId());
    if (condition.hasHeight()) {
      out.numberOrZero(2, condition.getHeight());
    }
    out.text(3, condition.getMinAvailable());
    out.text(4, condition.getMaxBalance());
  }

  private static void place(Encoder out, GroupPlace place) {
    out.number(1, place.getIndex());
    out.number(2, place.getSize());
    out.bytes(3, place.getHash());
  }

  private static void refund(Encoder out, RefundTerms refund) {
    out.number(1, refund.getSequence());
    out.texts(2, refund.getAmountsList());
    out.texts(3, refund.getEarlierList());
  }

  private static void settings(Encoder out, LedgerSettings settings) {
    out.flag(1, settings.getStrict());
    if (settings.hasClosedBefore()) {
      out.number(2, micros(settings.getClosedBefore()));
    }
  }

  private static void hold(Encoder out, HoldTerms hold) {
    out.number(1, hold.getHoldId());
    out.text(2, hold.getOrigin());
    out.text(3, hold.getDestination());
    out.text(4, hold.getAmount());
    out.text(5, hold.getAsset());
    if (hold.hasExpiresIn()) {
      Duration duration = hold.getExpiresIn();
      out.number(6, Micros.exactly(duration.getSeconds(), duration.getNanos()));
    }
    if (hold.hasExpiresAt()) {
      out.number(7, micros(hold.getExpiresAt()));
    }
    out.flag(20, hold.getExternal());
    out.text(21, hold.getCaptured());
  }

  private static void account(Encoder out, AccountSettings account) {
    out.text(1, account.getAccountId());
    out.text(2, account.getAsset());
    out.text(3, name(account.getStatus(), account.getStatusValue()));
    out.text(4, account.getOverdraftLimit());
    out.bytes(5, account.getOwnerKey());
    pairs(out, 6, account.getAccountMetadataMap());
  }

  private static void asset(Encoder out, Asset asset) {
    out.text(1, asset.getCode());
    out.number(2, asset.getScale());
  }

  private static void signature(Encoder out, Signature signature) {
    out.text(1, signature.getAccountId());
    out.bytes(2, signature.getPublicKey());
    out.bytes(3, signature.getSignature());
  }

  private static void pairs(Encoder out, int tag, Map<String, String> pairs) {

    List<Map.Entry<String, String>> sorted = new ArrayList<>(pairs.entrySet());
    sorted.sort(Map.Entry.comparingByKey(BY_BYTES));
    for (Map.Entry<String, String> pair : sorted) {
      out.record(tag, pair, Canonical::pair);
    }
  }

  private static void pair(Encoder out, Map.Entry<String, String> pair) {
    out.text(1, pair.getKey());
    out.text(2, pair.getValue());
  }

  private static long micros(Timestamp time) {
    return Micros.exactly(time.getSeconds(), time.getNanos());
  }

  private static String name(Enum<?> value, int number) {
    return number == 0 ? "" : value.name();
  }
}
