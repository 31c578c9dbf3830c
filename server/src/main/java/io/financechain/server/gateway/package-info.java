/**
 * HTTP and JSON. The gateway is a client of the gRPC services, over an in-process channel, so every
 * rule holds once for both doors.
 */
@NullMarked
package io.financechain.server.gateway;

import org.jspecify.annotations.NullMarked;
