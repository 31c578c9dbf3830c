/** Protobuf messages as JSON, for the gateway and for exports. */
@NullMarked
package io.financechain.server.json;

import org.jspecify.annotations.NullMarked;
