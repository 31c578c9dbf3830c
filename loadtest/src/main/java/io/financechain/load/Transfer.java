package io.financechain.load;

import io.financechain.v1.TransferRequest;

/** One transfer of a workload. */
record Transfer(String origin, String destination, String amount, String key) {
  TransferRequest request() {
    return TransferRequest.newBuilder()
        .setOrigin(origin)
        .setDestination(destination)
        .setAmount(amount)
        .setIdempotencyKey(key)
        .build();
  }
}
