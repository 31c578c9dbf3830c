/** Shares a bound or a pool of threads fairly among those who call. */
@NullMarked
package io.financechain.server.shares;

import org.jspecify.annotations.NullMarked;
