/** The gRPC services: they turn requests into proposals and queries, and outcomes into replies. */
@NullMarked
package io.financechain.server.api.grpc;

import org.jspecify.annotations.NullMarked;
