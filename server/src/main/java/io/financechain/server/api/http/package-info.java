/**
 * HTTP and JSON. The gateway is a client of the gRPC services, over an in-process channel, so every
 * rule holds once for both ports.
 */
@NullMarked
package io.financechain.server.api.http;

import org.jspecify.annotations.NullMarked;
