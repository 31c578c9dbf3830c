/**
 * The rules, as pure functions. {@link io.financechain.server.ledger.Validation} refuses a
 * malformed proposal, {@link io.financechain.server.ledger.Rules} decides a well-formed one, and
 * {@link io.financechain.server.ledger.Chains} applies the result. Nothing here has a clock, a
 * thread, a disk or a network.
 */
@NullMarked
package io.financechain.server.ledger;

import org.jspecify.annotations.NullMarked;
