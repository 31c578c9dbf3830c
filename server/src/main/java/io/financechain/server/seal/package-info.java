/** Makes seals while writes go on, and proves balances under them. */
@NullMarked
package io.financechain.server.seal;

import org.jspecify.annotations.NullMarked;
