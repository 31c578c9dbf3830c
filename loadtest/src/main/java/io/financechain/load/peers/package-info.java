/** Other ledgers, each under its own benchmark. */
@NullMarked
package io.financechain.load.peers;

import org.jspecify.annotations.NullMarked;
