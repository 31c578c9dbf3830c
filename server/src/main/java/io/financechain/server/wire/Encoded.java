package io.financechain.server.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.Timestamp;
import io.financechain.format.Proposals;
import io.financechain.v1.AccountHead;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Leg;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;

/** Gives the very bytes that protobuf's generated code would. */
public final class Encoded {
  private static final ThreadLocal<Wire> REUSED = ThreadLocal.withInitial(() -> new Wire(1024));

  private Encoded() {}

  /** Encodes a transaction as the journal keeps it. */
  public static byte[] transaction(Transaction transaction) {
    if (!Proposals.hasOnlyLegs(transaction)) {
      return transaction.toByteArray();
    }
    Wire out = REUSED.get();
    out.number(Transaction.SEQUENCE_FIELD_NUMBER, transaction.getSequence());
    time(out, Transaction.TIME_FIELD_NUMBER, transaction.getTime());
    out.number(Transaction.RULES_VERSION_FIELD_NUMBER, transaction.getRulesVersion());
    out.number(Transaction.TYPE_FIELD_NUMBER, transaction.getTypeValue());
    out.text(Transaction.ACTOR_FIELD_NUMBER, transaction.getActor());
    out.text(Transaction.KEY_NAMESPACE_FIELD_NUMBER, transaction.getKeyNamespace());
    out.text(Transaction.IDEMPOTENCY_KEY_FIELD_NUMBER, transaction.getIdempotencyKey());
    for (int i = 0; i < transaction.getLegsCount(); i++) {
      leg(out, transaction.getLegs(i));
    }
    for (int i = 0; i < transaction.getBlocksCount(); i++) {
      block(out, transaction.getBlocks(i));
    }
    return out.take();
  }

  /** Encodes the {@link Receipt} of a transaction. */
  public static byte[] receipt(String ledgerId, Transaction transaction, boolean replayed) {
    Wire out = REUSED.get();
    out.text(Receipt.LEDGER_ID_FIELD_NUMBER, ledgerId);
    out.number(Receipt.SEQUENCE_FIELD_NUMBER, transaction.getSequence());
    time(out, Receipt.TIME_FIELD_NUMBER, transaction.getTime());
    out.number(Receipt.REPLAYED_FIELD_NUMBER, replayed ? 1 : 0);
    for (int i = 0; i < transaction.getBlocksCount(); i++) {
      BlockSummary block = transaction.getBlocks(i);
      int start = out.begin(Receipt.ACCOUNTS_FIELD_NUMBER);
      out.text(AccountHead.ACCOUNT_ID_FIELD_NUMBER, block.getAccountId());
      out.text(AccountHead.BALANCE_FIELD_NUMBER, block.getBalance());
      out.number(AccountHead.HEIGHT_FIELD_NUMBER, block.getHeight());
      // A block with no height is one that the caller may not see.
      out.bytes(
          AccountHead.HASH_FIELD_NUMBER,
          block.getHeight() == 0 ? ByteString.EMPTY : block.getHash());
      out.end(start);
    }
    return out.take();
  }

  private static void time(Wire out, int field, Timestamp time) {
    int start = out.begin(field);
    out.number(Timestamp.SECONDS_FIELD_NUMBER, time.getSeconds());
    out.number(Timestamp.NANOS_FIELD_NUMBER, time.getNanos());
    out.end(start);
  }

  private static void leg(Wire out, Leg leg) {
    int start = out.begin(Transaction.LEGS_FIELD_NUMBER);
    out.text(Leg.ORIGIN_FIELD_NUMBER, leg.getOrigin());
    out.text(Leg.DESTINATION_FIELD_NUMBER, leg.getDestination());
    out.text(Leg.AMOUNT_FIELD_NUMBER, leg.getAmount());
    out.text(Leg.ASSET_FIELD_NUMBER, leg.getAsset());
    out.end(start);
  }

  private static void block(Wire out, BlockSummary block) {
    int start = out.begin(Transaction.BLOCKS_FIELD_NUMBER);
    out.text(BlockSummary.ACCOUNT_ID_FIELD_NUMBER, block.getAccountId());
    out.number(BlockSummary.HEIGHT_FIELD_NUMBER, block.getHeight());
    out.number(BlockSummary.PREVIOUS_SEQUENCE_FIELD_NUMBER, block.getPreviousSequence());
    out.text(BlockSummary.BALANCE_FIELD_NUMBER, block.getBalance());
    out.text(BlockSummary.HELD_FIELD_NUMBER, block.getHeld());
    out.bytes(BlockSummary.HASH_FIELD_NUMBER, block.getHash());
    out.bytes(BlockSummary.SALT_FIELD_NUMBER, block.getSalt());
    out.end(start);
  }
}
