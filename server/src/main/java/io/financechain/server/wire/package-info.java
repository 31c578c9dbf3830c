/**
 * Where protobuf meets the ledger's own types: the API's requests on their way in, and the
 * journal's records and the receipts on their way out.
 */
@NullMarked
package io.financechain.server.wire;

import org.jspecify.annotations.NullMarked;
