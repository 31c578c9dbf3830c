/** Checks a whole ledger, from an export or a stopped server's folder, trusting nothing in it. */
@NullMarked
package io.financechain.server.audit;

import org.jspecify.annotations.NullMarked;
