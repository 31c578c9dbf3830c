/** How any part of the server says no, and how that is shown to a caller. */
@NullMarked
package io.financechain.server.refusal;

import org.jspecify.annotations.NullMarked;
