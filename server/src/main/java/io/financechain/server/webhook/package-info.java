/** Sends a ledger's transactions to a URL, signed as Standard Webhooks says. */
@NullMarked
package io.financechain.server.webhook;

import org.jspecify.annotations.NullMarked;
