package io.financechain.server.api.grpc;

import java.util.function.Supplier;

/**
 * A request as it arrived. Parsed, it can take fifty times its bytes, so that waits until it is
 * acted on.
 */
record Unparsed<Q>(int bytes, Supplier<Q> parser) {}
