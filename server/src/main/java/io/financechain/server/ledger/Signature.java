package io.financechain.server.ledger;

import com.google.protobuf.ByteString;

/** An Ed25519 signature over a request, said to be by an account's owner. */
public record Signature(String accountId, ByteString publicKey, ByteString signature) {}
