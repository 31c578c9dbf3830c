/**
 * A ledger's durable state. A commit writes the truth alone: the journal, the remembered refusals
 * and the tip. All else is derived, and written behind.
 */
@NullMarked
package io.financechain.server.store;

import org.jspecify.annotations.NullMarked;
