/**
 * Applies transactions to accounts, and hashes them. The leader, followers, recovery and audits all
 * do that through {@link io.financechain.server.ledger.chain.Chains}. Its buffers are reused, so
 * nothing here is for more than one thread at a time.
 */
@NullMarked
package io.financechain.server.ledger.chain;

import org.jspecify.annotations.NullMarked;
