/** What both ports together may take of a server, and how fast each token may write. */
@NullMarked
package io.financechain.server.api.limits;

import org.jspecify.annotations.NullMarked;
