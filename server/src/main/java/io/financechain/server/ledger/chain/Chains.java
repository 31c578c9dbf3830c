package io.financechain.server.ledger.chain;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Transaction;
import java.util.List;

/** The one way in which accounts change. */
public final class Chains {
  private static final byte[] TRANSACTION = "FC1T".getBytes(US_ASCII);
  private static final byte[] BLOCK = "FC1B".getBytes(US_ASCII);

  private final byte[] headerHash;
  private final CanonicalFields canonical = new CanonicalFields();
  private final Hasher hasher = new Hasher();
  private final Applied applied = new Applied();
  private final Block genesis = new Block();

  /** The hash is the one that every genesis block of the ledger links to. */
  public Chains(ByteString headerHash) {
    this.headerHash = headerHash.toByteArray();
  }

  /**
   * Adds a block to each account that a transaction touches, and opens those that do not exist. If
   * it throws, the heads may be half changed, and must not be used again.
   *
   * @throws IllegalStateException if the transaction does not fit its accounts
   */
  public Applied apply(Transaction transaction, Heads heads) {
    applied.clear();
    canonical.start(TRANSACTION);
    TransactionFields.writeFirst(transaction, canonical);
    TransactionFields.writeRest(transaction, canonical);
    hasher.hash(canonical.out.array(), 0, canonical.out.size(), applied.leaf);
    change(transaction, heads);
    for (int i = 0; i < applied.blockCount(); i++) {
      Block block = applied.block(i);
      block.head().advanceTo(transaction.sequence());
      hash(block, applied.leaf);
    }
    return applied;
  }

  private void change(Transaction transaction, Heads heads) {
    AccountTerms account = transaction.change().account();
    if (account != null) {
      Head head = touch(account.accountId(), account.asset(), heads);
      applied.settingsBefore = head.settings();
      head.setSettings(account.settings());
    }
    if (transaction.change().hold() != null) {
      changeHold(transaction, heads);
    }
    List<Leg> legs = transaction.change().legs();
    for (int i = 0; i < legs.size(); i++) {
      Leg leg = legs.get(i);
      if (!leg.origin().isEmpty()) {
        Head origin = touch(leg.origin(), leg.asset(), heads);
        origin.setBalance(origin.balance().minus(leg.amount()));
      }
      if (!leg.destination().isEmpty()) {
        Head destination = touch(leg.destination(), leg.asset(), heads);
        destination.setBalance(destination.balance().plus(leg.amount()));
      }
    }
  }

  private void changeHold(Transaction transaction, Heads heads) {
    Hold freed = transaction.holdBefore();
    if (freed != null) {
      Head payer = touch(freed.origin(), freed.asset(), heads);
      payer.endHold(freed.amount());
      requireHoldsFit(payer);
    }
    Hold held = transaction.holdAfter();
    if (held != null) {
      Head payer = touch(held.origin(), held.asset(), heads);
      payer.placeHold(held.amount());
      requireHoldsFit(payer);
    }
  }

  private static void requireHoldsFit(Head payer) {
    checkState(!payer.held().isNegative(), "it does not fit the holds of account %s", payer.id());
  }

  private Head touch(String id, Asset asset, Heads heads) {
    checkState(!id.isEmpty(), "it names an account with no id");
    Head head = heads.find(id);
    if (head == null) {
      head = open(id, asset, heads.saltFor(id));
      heads.add(head);
    }
    checkState(head.asset().equals(asset), "it does not fit the asset of account %s", id);
    applied.touch(head);
    return head;
  }

  private Head open(String id, Asset asset, byte[] salt) {
    Head head = new Head(id, asset, salt);
    head.setHash(headerHash, 0);
    genesis.begin(head);
    hash(genesis, new Buffer(Sha256.BYTES));
    return head;
  }

  /**
   * Replaces the hash of a block's head, which is still that of the block before.
   *
   * @param leaf starts with the transaction's digest, but for genesis, and takes the new hash
   */
  private void hash(Block block, Buffer leaf) {
    Head head = block.head();
    CanonicalFields fields = block.hashed;
    fields.start(BLOCK);
    fields.beginOf(1, Sha256.BYTES);
    head.putHash(fields.out);
    block.id = fields.nextValue();
    fields.text(2, head.id());
    fields.text(3, head.asset().code());
    fields.beginOf(4, Head.SALT_BYTES);
    head.putSalt(fields.out);
    fields.number(5, head.height());
    block.balance = fields.nextValue();
    fields.amount(6, head.balance(), head.asset());
    block.held = fields.nextValue();
    fields.amount(7, head.held(), head.asset());
    if (head.height() != 0) {
      fields.beginOf(8, Sha256.BYTES);
      fields.out.putShortRun(leaf.array(), 0, Sha256.BYTES);
    }
    int hash = hasher.hash(fields.out.array(), 0, fields.out.size(), leaf);
    head.setHash(leaf.array(), hash);
  }
}
