package io.financechain.load.faults;

import com.google.protobuf.util.Durations;
import io.financechain.v1.AtomicRequest;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.Receipt;
import io.financechain.v1.TransferRequest;

/**
 * The ways in which a witness pays. Each is refused just if the origin lacks the amount, and gives
 * the receipt of its last transaction.
 *
 * @param key empty for none
 * @param amount at least 1
 */
record Payments(String id, String key, String origin, String destination, String amount) {
  /** With their metadata, so many take more than one entry of a Raft log. */
  private static final int LARGE_GROUP_ITEMS = 150;

  Receipt transfer(LedgerServiceBlockingStub stub) {
    return stub.transfer(request(origin, destination, amount).setIdempotencyKey(key).build());
  }

  Receipt briefHold(LedgerServiceBlockingStub stub) {
    return stub.placeHold(
        PlaceHoldRequest.newBuilder()
            .setOrigin(origin)
            .setDestination(destination)
            .setAmount(amount)
            .setExpiresIn(Durations.fromMillis(100))
            .setIdempotencyKey(key)
            .putMetadata(History.ID, id)
            .build());
  }

  Receipt smallGroup(LedgerServiceBlockingStub stub) {
    return group(stub, 2, "");
  }

  Receipt largeGroup(LedgerServiceBlockingStub stub) {
    return group(stub, LARGE_GROUP_ITEMS, "x".repeat(4000));
  }

  /** After the payment, a unit goes back and forth. */
  private Receipt group(LedgerServiceBlockingStub stub, int size, String padding) {
    AtomicRequest.Builder group = AtomicRequest.newBuilder();
    for (int i = 0; i < size; i++) {
      TransferRequest.Builder item =
          i % 2 == 0
              ? request(origin, destination, i == 0 ? amount : "1")
              : request(destination, origin, "1");
      group
          .addItemsBuilder()
          .setTransfer(
              item.setIdempotencyKey(key.isEmpty() ? "" : key + "/" + i)
                  .putMetadata("padding", padding));
    }
    return stub.atomic(group.build()).getReceipts(group.getItemsCount() - 1);
  }

  private TransferRequest.Builder request(String from, String to, String sum) {
    return TransferRequest.newBuilder()
        .setOrigin(from)
        .setDestination(to)
        .setAmount(sum)
        .putMetadata(History.ID, id);
  }
}
