package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.financechain.client.Verifier;
import io.financechain.format.Canonical;
import io.financechain.format.Merkle;
import io.financechain.format.SigningKey;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Scratch;
import io.financechain.server.fuzz.Target;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** An export passes only with the history that was signed. */
public final class ExportTarget implements Target {
  private static final int TRANSACTIONS = 16;

  private final Path scratch = Scratch.folder();
  private final SigningKey key = SigningKey.fromSeed(Fixtures.checkpoint().getRootHash());
  private final List<String> lines =
      new String(Fixtures.bytes("export.jsonl"), UTF_8).lines().limit(1 + TRANSACTIONS).toList();
  private final TreeHead signed;

  /** The fixture's start has every kind of transaction, and is quicker to check than all of it. */
  public ExportTarget() {
    List<ByteString> level =
        lines.stream()
            .skip(1)
            .map(line -> Messages.parse(line, Transaction.newBuilder()))
            .map(
                transaction ->
                    Merkle.leafHash(
                        Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList())))
            .toList();
    while (level.size() > 1) {
      level =
          Lists.partition(level, 2).stream()
              .map(pair -> Merkle.nodeHash(pair.get(0), pair.get(1)))
              .toList();
    }
    signed =
        new TreeHead(
            Messages.parse(lines.get(0), Header.newBuilder()).getLedgerId(),
            TRANSACTIONS,
            level.get(0));
  }

  @Override
  public List<byte[]> seeds() {
    return Target.texts(String.join("\n", lines) + "\n" + Json.print(signed.sign(key)) + "\n");
  }

  @Override
  public boolean takes(byte[] input) throws IOException {
    Scratch.clear(scratch);
    try {
      assertThat(
              new Audit(null, sequence -> {})
                  .ofExport(
                      new ByteArrayInputStream(input),
                      new Verifier(VerifierKey.of(key).toString()),
                      scratch)
                  .tree())
          .isEqualTo(signed);
      return true;
    } catch (VerificationException e) {
      return false;
    }
  }
}
