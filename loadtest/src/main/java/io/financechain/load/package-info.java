/**
 * The `financechain-load` command: it starts servers, puts load on them, checks them and reports.
 */
@NullMarked
package io.financechain.load;

import org.jspecify.annotations.NullMarked;
