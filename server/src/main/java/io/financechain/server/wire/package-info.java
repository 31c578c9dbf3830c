/** Writes the few protobuf messages that every transfer makes, at a third of the usual cost. */
@NullMarked
package io.financechain.server.wire;

import org.jspecify.annotations.NullMarked;
