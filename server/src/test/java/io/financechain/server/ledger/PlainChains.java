package io.financechain.server.ledger;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Effect;
import io.financechain.format.Sha256;
import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;

/**
 * Gives transactions their blocks from the published formats alone, whatever the rules would say.
 */
public final class PlainChains {
  private final Map<String, BlockSummary> last = new HashMap<>();
  private final Map<String, Long> sequences = new HashMap<>();

  static ByteString salt(String accountId) {
    return Sha256.of(ByteString.copyFromUtf8(accountId)).substring(16);
  }

  @CanIgnoreReturnValue
  public Transaction withBlocks(Transaction transaction) {
    Transaction.Builder made = transaction.toBuilder().clearBlocks();
    for (Effect effect : Effect.of(transaction)) {
      String id = effect.accountId();
      BlockSummary before = last.getOrDefault(id, genesis(effect));
      BlockSummary.Builder block =
          made.addBlocksBuilder()
              .setAccountId(id)
              .setHeight(before.getHeight() + 1)
              .setPreviousSequence(sequences.getOrDefault(id, 0L))
              .setBalance(new BigDecimal(before.getBalance()).add(effect.balance()).toPlainString())
              .setHeld(new BigDecimal(before.getHeld()).add(effect.held()).toPlainString())
              .setSalt(before.getHeight() == 0 ? salt(id) : ByteString.EMPTY);
      block.setHash(
          Canonical.blockHash(
              before.getHash(),
              id,
              effect.asset(),
              salt(id),
              block.getHeight(),
              block.getBalance(),
              block.getHeld(),
              Canonical.digest(transaction)));
      last.put(id, block.build());
      sequences.put(id, transaction.getSequence());
    }
    return made.build();
  }

  private static BlockSummary genesis(Effect effect) {
    Block genesis =
        Canonical.genesis(
            Canonical.headerHash(MemoryLedger.HEADER),
            effect.accountId(),
            effect.asset(),
            effect.balance().scale(),
            salt(effect.accountId()));
    return BlockSummary.newBuilder()
        .setBalance(genesis.getBalance())
        .setHeld(genesis.getHeld())
        .setHash(genesis.getHash())
        .build();
  }
}
