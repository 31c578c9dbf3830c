package io.financechain.server.audit;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import io.financechain.client.ProvenBlock;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.server.TestServer;
import io.financechain.server.ledger.Asset;
import io.financechain.server.wire.AssetMessages;
import io.financechain.v1.Block;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.ProveConsistencyRequest;
import io.financechain.v1.ProveInclusionRequest;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The server's proofs, checked by the SDK's verifier. */
class ProofsTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Verifier verifier;

  @BeforeEach
  void keepTheKey() {
    verifier = new Verifier(server.ledger().getVerifierKey());
  }

  private InclusionProof inclusion(long sequence, long size) {
    return server
        .stub()
        .proveInclusion(
            ProveInclusionRequest.newBuilder().setSequence(sequence).setSize(size).build());
  }

  private List<ProvenBlock> statement(String accountId) {
    return server.blocks(accountId).stream()
        .map(
            block ->
                new ProvenBlock(
                    block, block.getHeight() == 0 ? null : inclusion(block.getSequence(), 0)))
        .toList();
  }

  @Test
  void proofsHoldForEveryPastSizeAcrossRestarts() throws VerificationException {
    List<Checkpoint> checkpoints = new ArrayList<>(List.of(server.checkpoint()));
    for (int size : List.of(1, 2, 3, 7, 63, 64, 65, 127, 128, 129, 200, 256, 1000)) {
      server.batch(
          Collections.nCopies(size - (int) server.ledger().getSequence(), deposit("a", "1")));
      if (size % 3 == 0) {
        server.restart();
      }
      checkpoints.add(server.checkpoint());
    }
    for (int newer = 1; newer < checkpoints.size(); newer++) {
      Checkpoint later = checkpoints.get(newer);
      for (Checkpoint earlier : checkpoints.subList(0, newer + 1)) {
        ProveConsistencyRequest sizes =
            ProveConsistencyRequest.newBuilder()
                .setFromSize(earlier.getSize())
                .setToSize(later.getSize())
                .build();
        verifier.verifyExtension(earlier, later, server.stub().proveConsistency(sizes));
        long sequence = Math.max(1, earlier.getSize());
        InclusionProof proof = inclusion(sequence, later.getSize());
        verifier.verifyTransaction(server.transaction(sequence), proof, later);
        assertThat(proof.getHashesCount()).isLessThanOrEqualTo(10);
      }
    }
  }

  @Test
  void anyChangeToWhatATransactionSaysFailsItsProof() throws VerificationException {
    Histories.writeEveryKind(server);
    Checkpoint checkpoint = server.checkpoint();
    for (long sequence = 1; sequence <= 15; sequence++) {
      InclusionProof proof = inclusion(sequence, 0);
      verifier.verifyTransaction(server.transaction(sequence), proof, checkpoint);
      Histories.mutations(server.transaction(sequence))
          .forEach(
              (path, changed) -> {
                if (!path.matches("reversed_by|refunded.*|blocks\\[\\d+]\\.(?!hash).*")) {
                  assertThatThrownBy(
                          () ->
                              verifier.verifyTransaction((Transaction) changed, proof, checkpoint),
                          path)
                      .isInstanceOf(VerificationException.class);
                }
              });
    }
  }

  @Test
  void aStatementHoldsFromAnyHeightAndFailsWithAnyBlockChangedOrDropped()
      throws VerificationException {
    Histories.writeEveryKind(server);
    Header header = server.ledger().getHeader();
    Checkpoint checkpoint = server.checkpoint();
    List<ProvenBlock> whole = statement("c");
    assertThat(whole).hasSize(8);
    for (int from = 0; from < whole.size(); from++) {
      verifier.verifyStatement(header, whole.subList(from, whole.size()), checkpoint);
    }

    Map<String, List<ProvenBlock>> forged = new LinkedHashMap<>();
    forged.put("empty", List.of());
    forged.put("genesis alone", whole.subList(0, 1));
    forged.put("a gap", List.of(whole.get(1), whole.get(3)));
    forged.put("no proof", List.of(new ProvenBlock(whole.get(1).block(), null)));
    forged.put("another account's block", List.of(whole.get(1), statement("d").get(2)));
    for (int height = 0; height < whole.size(); height++) {
      for (Map.Entry<String, Message> change :
          Histories.mutations(whole.get(height).block()).entrySet()) {
        if (!change
            .getKey()
            .matches("transaction\\.(reversed_by|refunded.*|blocks\\[\\d+]\\.(?!hash).*)")) {
          List<ProvenBlock> changed = new ArrayList<>(whole);
          changed.set(
              height, new ProvenBlock((Block) change.getValue(), whole.get(height).proof()));
          forged.put(height + " " + change.getKey(), changed);
        }
      }
    }
    forged.forEach(
        (how, blocks) ->
            assertThatThrownBy(() -> verifier.verifyStatement(header, blocks, checkpoint), how)
                .isInstanceOf(VerificationException.class));
    Header otherAsset =
        header.toBuilder().setDefaultAsset(AssetMessages.of(Asset.of("EUR", 2))).build();
    assertThatThrownBy(() -> verifier.verifyStatement(otherAsset, whole.subList(1, 3), checkpoint))
        .hasMessageContaining("does not follow block 0");
  }
}
