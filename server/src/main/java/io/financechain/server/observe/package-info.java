/** What an operator sees of a running server: its metrics, and the requests in its log. */
@NullMarked
package io.financechain.server.observe;

import org.jspecify.annotations.NullMarked;
