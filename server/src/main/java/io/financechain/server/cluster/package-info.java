/**
 * Replicates ledgers with Apache Ratis. Each ledger is one Raft group, and so is the catalogue of
 * nodes and ledgers. docs/architecture.md says why each answer is safe.
 */
@NullMarked
package io.financechain.server.cluster;

import org.jspecify.annotations.NullMarked;
