/** What a Java program needs to call a ledger and to check its proofs. */
@NullMarked
package io.financechain.client;

import org.jspecify.annotations.NullMarked;
