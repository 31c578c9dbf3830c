/**
 * A ledger's truth, which is its journal and its remembered refusals: written out, and built into a
 * ledger again.
 */
@NullMarked
package io.financechain.server.audit.backup;

import org.jspecify.annotations.NullMarked;
