/**
 * Has checkpoints cosigned by outside witnesses, as C2SP's tlog-witness says. No write waits for
 * any of it.
 */
@NullMarked
package io.financechain.server.witness;

import org.jspecify.annotations.NullMarked;
