/** What both ports together may take of a server, and how tokens share that. */
@NullMarked
package io.financechain.server.capacity;

import org.jspecify.annotations.NullMarked;
