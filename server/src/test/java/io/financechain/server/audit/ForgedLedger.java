package io.financechain.server.audit;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.client.ProvenBlock;
import io.financechain.format.Canonical;
import io.financechain.format.Micros;
import io.financechain.format.SigningKey;
import io.financechain.format.TreeHead;
import io.financechain.format.VerifierKey;
import io.financechain.server.Cli;
import io.financechain.server.PlainTree;
import io.financechain.server.access.Caller;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.PlainChains;
import io.financechain.server.query.BlockQueries;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.store.Follower;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ProveInclusionRequest;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A journal that an operator writes by hand and signs: every hash is right, whatever the rules
 * would say.
 */
public final class ForgedLedger {
  public final SigningKey key = SigningKey.generate();
  public final List<Transaction> journal = new ArrayList<>();

  private final PlainChains chains = new PlainChains();

  /**
   * Adds a transaction from JSON with single quotes. By default it is of version 1, and of the time
   * of the one before.
   */
  @CanIgnoreReturnValue
  public ForgedLedger add(String json) {
    return add(Messages.parse(json.replace('\'', '"'), Transaction.newBuilder()));
  }

  @CanIgnoreReturnValue
  public ForgedLedger add(Transaction.Builder draft) {
    if (!draft.hasTime()) {
      draft.setTime(
          journal.isEmpty() ? Micros.toTimestamp(1_000_000) : Iterables.getLast(journal).getTime());
    }
    draft.setSequence(journal.size() + 1).setRulesVersion(Math.max(1, draft.getRulesVersion()));
    journal.add(chains.withBlocks(draft.build()));
    return this;
  }

  @CanIgnoreReturnValue
  public ForgedLedger deposit(String account, String amount) {
    return add(
        "{'type':'DEPOSIT','legs':[{'destination':'%s','amount':'%s','asset':'USD'}]}"
            .formatted(account, amount));
  }

  public String verifierKey() {
    return VerifierKey.of(key).toString();
  }

  public Checkpoint checkpoint(int size) {
    List<ByteString> leaves =
        journal.stream()
            .limit(size)
            .map(made -> Canonical.leaf(Canonical.digest(made), made.getBlocksList()))
            .toList();
    return new TreeHead(MemoryLedger.HEADER.getLedgerId(), size, PlainTree.root(leaves)).sign(key);
  }

  /** Runs `verify` on its export. */
  public Cli verify(Path folder, Object... flags) throws IOException {
    List<String> lines = new ArrayList<>(List.of(Json.print(MemoryLedger.HEADER)));
    journal.forEach(made -> lines.add(Json.print(made)));
    lines.add(Json.print(checkpoint(journal.size())));
    Path file = Files.write(folder.resolve("forged.jsonl"), lines);
    return Cli.run(
        Stream.concat(Stream.of("verify", file, "--key", verifierKey()), Stream.of(flags))
            .toArray());
  }

  /** Returns an account's chain from genesis, with its proofs. */
  public List<ProvenBlock> blocks(String account, Path folder) throws IOException {
    try (Store store = MemoryLedger.scratch(Files.createTempDirectory(folder, "store"))) {
      new Follower(store)
          .follow(
              EntryRecord.newBuilder()
                  .addAllTransactions(Lists.transform(journal, Transaction::toByteString))
                  .build(),
              null);
      try (View view = store.view()) {
        return BlockQueries.list(
                view, Caller.ANYONE, ListBlocksRequest.newBuilder().setAccountId(account).build())
            .getBlocksList()
            .stream()
            .map(
                block ->
                    new ProvenBlock(
                        block,
                        block.getHeight() == 0
                            ? null
                            : ProofQueries.inclusion(
                                view,
                                Caller.ANYONE,
                                ProveInclusionRequest.newBuilder()
                                    .setSequence(block.getSequence())
                                    .build())))
            .toList();
      }
    }
  }
}
