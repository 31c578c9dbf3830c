/** Brings crashes, overload, faults and upgrades on real servers, and checks what callers saw. */
@NullMarked
package io.financechain.load.faults;

import org.jspecify.annotations.NullMarked;
