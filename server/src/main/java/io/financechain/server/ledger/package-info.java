/**
 * The rules, as pure functions, and their types. {@link io.financechain.server.ledger.Validation}
 * refuses a malformed write, and {@link io.financechain.server.ledger.Rules} decides a well-formed
 * one. Nothing here has a clock, a thread, a disk, a network or a protobuf message.
 */
@NullMarked
package io.financechain.server.ledger;

import org.jspecify.annotations.NullMarked;
