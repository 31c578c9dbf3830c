package io.financechain.server.ledger;

import static com.google.common.base.Preconditions.checkState;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Effect;
import io.financechain.format.Merkle;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import io.financechain.v1.TransactionOrBuilder;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one way in which accounts change. The live server, recovery and audits all apply transactions
 * here.
 */
public final class Chains {
  public static final int SALT_BYTES = 16;

  private final ByteString headerHash;

  public Chains(Header header) {
    this.headerHash = Canonical.headerHash(header);
  }

  /**
   * Adds a block to each account that a stamped draft touches.
   *
   * @param accounts gives an account as it is, or null if the transaction opens it
   * @param salts gives the salt of an account that it opens
   */
  public Applied apply(
      Transaction.Builder draft,
      Function<String, @Nullable Head> accounts,
      Function<String, ByteString> salts) {
    ByteString digest = Canonical.digest(draft);
    List<Effect> effects = Effect.of(draft);
    List<Head> before = new ArrayList<>(effects.size());
    List<Head> after = new ArrayList<>(effects.size());
    for (Effect effect : effects) {
      Head head = accounts.apply(effect.accountId());
      if (head == null) {
        head = open(effect, salts.apply(effect.accountId()));
      }
      Step step = step(head, effect, draft, digest);
      before.add(head);
      after.add(step.head());
      draft.addBlocks(step.block());
    }
    Transaction transaction = draft.build();
    ByteString leaf = Canonical.leaf(digest, transaction.getBlocksList());
    return new Applied(transaction, before, after, Merkle.leafHash(leaf));
  }

  /** Applies a recorded transaction afresh, taking only the salts from its blocks. */
  public Applied reapply(
      Transaction.Builder draft, Transaction recorded, Function<String, @Nullable Head> accounts) {
    return apply(
        draft.clearBlocks(),
        accounts,
        id -> {
          BlockSummary block = blockOf(recorded, id);
          return block == null ? ByteString.EMPTY : block.getSalt();
        });
  }

  /** One account's new head, and the block that records it. */
  public record Step(Head head, BlockSummary block) {}

  /** Applies a recorded transaction to one account alone; null if it does not touch the account. */
  public static @Nullable Step step(Head head, Transaction recorded) {
    Effect effect = Effect.on(head.id(), recorded);
    return effect == null ? null : step(head, effect, recorded, Canonical.digest(recorded));
  }

  private static Step step(
      Head head, Effect effect, TransactionOrBuilder transaction, ByteString digest) {
    BigDecimal balance = head.balance().add(effect.balance());
    BigDecimal held = head.held().add(effect.held());
    checkState(
        effect.asset().equals(head.asset())
            && balance.scale() == head.scale()
            && held.signum() >= 0,
        "transaction %s does not fit account %s",
        transaction.getSequence(),
        head.id());
    long height = head.height() + 1;
    String balanceText = Amounts.print(balance);
    String heldText = Amounts.print(held);
    ByteString hash =
        Canonical.blockHash(
            head.hash(),
            head.id(),
            head.asset(),
            head.salt(),
            height,
            balanceText,
            heldText,
            digest);
    Settings settings =
        transaction.hasAccount() ? Settings.of(transaction.getAccount()) : head.settings();
    return new Step(
        new Head(
            head.id(),
            head.asset(),
            head.salt(),
            settings,
            balance,
            held,
            head.openHolds() + effect.holds(),
            height,
            transaction.getSequence(),
            hash),
        BlockSummary.newBuilder()
            .setAccountId(head.id())
            .setHeight(height)
            .setPreviousSequence(head.sequence())
            .setBalance(balanceText)
            .setHeld(heldText)
            .setHash(hash)
            .setSalt(head.height() == 0 ? head.salt() : ByteString.EMPTY)
            .build());
  }

  /** Returns the account as it was before its first transaction. */
  public Head atGenesis(Head account) {
    return Head.empty(
        account.id(), account.asset(), account.scale(), account.salt(), genesis(account).getHash());
  }

  /** Returns an account's block at height 0, without a time. */
  public Block genesis(Head account) {
    return Canonical.genesis(
        headerHash, account.id(), account.asset(), account.scale(), account.salt());
  }

  /** Returns the block that a transaction lists for an account, or null. */
  public static @Nullable BlockSummary blockOf(Transaction transaction, String accountId) {
    for (BlockSummary block : transaction.getBlocksList()) {
      if (block.getAccountId().equals(accountId)) {
        return block;
      }
    }
    return null;
  }

  /** Says how a recorded block differs from the one that was recomputed. */
  public static String difference(BlockSummary recorded, BlockSummary recomputed) {
    if (!recorded.getBalance().equals(recomputed.getBalance())) {
      return "its balance is "
          + Refusal.quote(recorded.getBalance())
          + " but should be "
          + recomputed.getBalance();
    }
    if (!recorded.getHeld().equals(recomputed.getHeld())) {
      return "it holds "
          + Refusal.quote(recorded.getHeld())
          + " but should hold "
          + recomputed.getHeld();
    }
    if (!recorded.getHash().equals(recomputed.getHash())) {
      return "its hash does not match its transaction and the block before";
    }
    if (!recorded.getAccountId().equals(recomputed.getAccountId())) {
      return "its account is wrong";
    }
    if (recorded.getHeight() != recomputed.getHeight()) {
      return "its height is wrong";
    }
    return recorded.getSalt().equals(recomputed.getSalt())
        ? "its link to the block before is wrong"
        : "its salt is wrong";
  }

  private Head open(Effect effect, ByteString salt) {
    return atGenesis(
        Head.empty(
            effect.accountId(), effect.asset(), effect.balance().scale(), salt, ByteString.EMPTY));
  }
}
