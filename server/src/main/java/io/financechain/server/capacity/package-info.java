/** What both ports together may take of a server. */
@NullMarked
package io.financechain.server.capacity;

import org.jspecify.annotations.NullMarked;
