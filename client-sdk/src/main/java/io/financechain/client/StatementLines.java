package io.financechain.client;

import static java.util.Objects.requireNonNull;

import io.financechain.format.Covered;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Block;
import io.financechain.v1.StatementLine;
import java.util.function.BiFunction;

/** Makes the lines of a statement's proof file, each with only what its check covers. */
final class StatementLines {
  private StatementLines() {}

  /** Which field of a line has its block. */
  enum Place {
    BEFORE(StatementLine.Builder::setBefore),
    WITHIN(StatementLine.Builder::setBlock),
    AFTER(StatementLine.Builder::setAfter);

    @SuppressWarnings("ImmutableEnumChecker") // A setter has no state.
    private final BiFunction<StatementLine.Builder, Block, StatementLine.Builder> set;

    Place(BiFunction<StatementLine.Builder, Block, StatementLine.Builder> set) {
      this.set = set;
    }
  }

  static StatementLine of(Place place, ProvenBlock proven, long size, boolean isFirst) {
    Block block = proven.block();
    if (block.getHeight() == 0) {
      return place.set.apply(StatementLine.newBuilder(), block).build();
    }
    return place
        .set
        .apply(StatementLine.newBuilder(), Covered.block(block, isFirst))
        .setProof(Covered.proof(requireNonNull(proven.proof()), block.getTransaction(), size))
        .build();
  }

  /**
   * Returns the line that ends a period by a seal. It has no totals, which are not the account's.
   */
  static StatementLine of(BalanceProof proof, long size) {
    return StatementLine.newBuilder()
        .setSeal(
            BalanceProof.newBuilder()
                .setIndex(proof.getIndex())
                .addAllHashes(proof.getHashesList())
                .setSeal(Covered.hashedOnly(proof.getSeal()))
                .setSealProof(Covered.proof(proof.getSealProof(), proof.getSeal(), size)))
        .build();
  }

  static StatementLine last(long blocks) {
    return StatementLine.newBuilder().setBlockCount(blocks).build();
  }
}
