/** What an operator sees of a running server: its metrics, and the requests in its log. */
@NullMarked
package io.financechain.server.api.metrics;

import org.jspecify.annotations.NullMarked;
