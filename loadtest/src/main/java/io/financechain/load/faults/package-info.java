/** Brings faults and upgrades on a real cluster under load, and checks what its callers saw. */
@NullMarked
package io.financechain.load.faults;

import org.jspecify.annotations.NullMarked;
