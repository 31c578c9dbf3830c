package io.financechain.client;

import io.financechain.v1.Block;
import io.financechain.v1.InclusionProof;
import org.jspecify.annotations.Nullable;

/**
 * A line of a statement.
 *
 * @param proof that the block's transaction is in the checkpoint; null for genesis, which has none
 */
public record ProvenBlock(Block block, @Nullable InclusionProof proof) {}
