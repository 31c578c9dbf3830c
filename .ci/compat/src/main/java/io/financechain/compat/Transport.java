package io.financechain.compat;

/** How a call of the protos is sent. */
enum Transport {
  GRPC,
  JSON
}
