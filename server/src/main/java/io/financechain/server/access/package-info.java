/** Who may do and see what. These are pure functions; `auth` finds out who is calling. */
@NullMarked
package io.financechain.server.access;

import org.jspecify.annotations.NullMarked;
