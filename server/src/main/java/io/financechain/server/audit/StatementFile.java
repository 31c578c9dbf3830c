package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.financechain.client.ProvenBlock;
import io.financechain.client.Verifier;
import io.financechain.format.Canonical;
import io.financechain.format.Effect;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Json;
import io.financechain.v1.Block;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.StatementLine;
import io.financechain.v1.Transaction;
import java.io.BufferedInputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * A statement with its proofs, as JSON Lines. It holds only what its checks cover, so nothing in it
 * can be changed unnoticed, and it shows no other account's balance.
 */
public final class StatementFile {
  private StatementFile() {}

  /** What a statement that passed says. */
  public record Summary(TreeHead tree, Block first, Block last) {}

  /** Writes the file, and returns the number of its blocks. */
  public static long write(
      OutputStream file,
      Header header,
      Checkpoint checkpoint,
      Iterator<ProvenBlock> blocks,
      LongConsumer progress)
      throws IOException {
    Writer out = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
    out.append(Json.print(StatementLine.newBuilder().setHeader(header).setCheckpoint(checkpoint)))
        .append('\n');
    long count = 0;
    for (; blocks.hasNext(); count++) {
      out.append(Json.print(line(blocks.next(), checkpoint, count == 0))).append('\n');
      progress.accept(count);
    }
    out.append(Json.print(StatementLine.newBuilder().setBlockCount(count))).append('\n').flush();
    return count;
  }

  /** Returns whether a file that starts so is a statement, and not an export. */
  public static boolean isOne(BufferedInputStream file) throws IOException {
    int length = 4096;
    file.mark(length);
    byte[] bytes = file.readNBytes(length);
    file.reset();
    String text = new String(bytes, TextFiles.charsetOf(bytes)).replace("\ufeff", "");
    String start = text.strip().lines().findFirst().orElse("");
    return start.contains("\"header\"") || start.contains("\"checkpoint\"");
  }

  /** Checks a file against the key that must have signed it. */
  public static Summary verify(InputStream file, String verifierKey, LongConsumer progress)
      throws IOException, VerificationException {
    JsonLines lines = new JsonLines(file);
    StatementLine start = next(lines);
    Checkpoint checkpoint = start.getCheckpoint();
    Verifier verifier = new Verifier(verifierKey);
    TreeHead tree = verifier.verifyCheckpoint(checkpoint);
    if (!checkpoint.getVerifierKey().equals(verifierKey) || start.getAllFields().size() != 2) {
      throw new VerificationException(
          "the first line is not just the header and that key's checkpoint");
    }
    ProvenBlock first = null;
    ProvenBlock previous = null;
    long count = 0;
    StatementLine line = next(lines);
    for (; !line.hasBlockCount(); line = next(lines)) {
      ProvenBlock block =
          new ProvenBlock(line.getBlock(), line.hasProof() ? line.getProof() : null);
      // Genesis alone proves nothing; it is checked with the block after it.
      if (previous != null || line.getBlock().getHeight() != 0) {
        verifier.verifyStatement(
            start.getHeader(),
            previous == null ? List.of(block) : List.of(previous, block),
            checkpoint);
        first = first != null ? first : block;
      }
      if (!line.equals(line(block, checkpoint, count == 0))) {
        throw new VerificationException(
            "block " + line.getBlock().getHeight() + " has a field that its proof does not cover");
      }
      previous = block;
      progress.accept(++count);
    }
    if (first == null
        || previous == null
        || !line.equals(StatementLine.newBuilder().setBlockCount(count).build())
        || lines.next() != null) {
      throw new VerificationException(
          "the statement does not have the blocks that its last line counts");
    }
    return new Summary(tree, first.block(), previous.block());
  }

  private static StatementLine next(JsonLines lines) throws IOException, VerificationException {
    JsonLines.Line line = lines.next();
    if (line == null) {
      throw new VerificationException("the statement is cut off: its last line is missing");
    }
    return line.parse(StatementLine.newBuilder(), "a line of a statement").build();
  }

  /** Returns a block's line, with every field that is not hashed made from those that are. */
  private static StatementLine line(ProvenBlock proven, Checkpoint checkpoint, boolean isFirst) {
    Block block = proven.block();
    if (block.getHeight() == 0) {
      return StatementLine.newBuilder().setBlock(block).build();
    }
    Transaction transaction = block.getTransaction();
    Transaction.Builder covered =
        transaction.toBuilder().clearReversedBy().clearRefunded().clearBlocks();
    List<Effect> effects = Effect.of(transaction);
    for (int i = 0; i < Math.min(effects.size(), transaction.getBlocksCount()); i++) {
      BlockSummary.Builder summary =
          covered
              .addBlocksBuilder()
              .setAccountId(effects.get(i).accountId())
              .setHash(transaction.getBlocks(i).getHash());
      if (summary.getAccountId().equals(block.getAccountId())) {
        summary
            .setHeight(block.getHeight())
            .setBalance(block.getBalance())
            .setHeld(block.getHeld())
            .setPreviousSequence(isFirst ? 0 : transaction.getBlocks(i).getPreviousSequence());
      }
    }
    InclusionProof.Builder proof =
        requireNonNull(proven.proof()).toBuilder()
            .setSize(checkpoint.getSize())
            .setLeaf(Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList()));
    return StatementLine.newBuilder()
        .setBlock(block.toBuilder().setTransaction(covered))
        .setProof(proof)
        .build();
  }
}
