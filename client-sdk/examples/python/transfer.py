"""Pays an order over gRPC. docs/languages.md says how to generate the client."""

import sys
import time
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

import grpc
from financechain.v1 import ledger_service_pb2_grpc, writes_pb2

Reply = TypeVar("Reply")

# After these the outcome may be unknown, or the server was full. Any other is a refusal.
WORTH_A_RETRY = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.RESOURCE_EXHAUSTED,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.UNKNOWN,
}


def retrying(call: Callable[[], Reply]) -> Reply:
    """Repeats a call. Its idempotency key keeps it from being applied twice."""
    for pause in (0.2, 0.5, 1, 2, 4, 8):
        try:
            return call()
        except grpc.RpcError as error:
            if error.code() not in WORTH_A_RETRY:
                raise
            time.sleep(pause)
    return call()


def main(address: str) -> None:
    # An amount is text. A float would make this 0.30000000000000004.
    price = Decimal("0.10") + Decimal("0.20")
    top_up = writes_pb2.DepositRequest(
        destination="python:alice", amount="100", idempotency_key="python/top-up-1"
    )
    payment = writes_pb2.TransferRequest(
        origin="python:alice",
        destination="python:shop",
        amount=f"{price:f}",
        idempotency_key="python/order-1",
    )
    with grpc.insecure_channel(address) as channel:
        ledger = ledger_service_pb2_grpc.LedgerServiceStub(channel)
        retrying(lambda: ledger.Deposit(top_up, timeout=10))
        receipt = retrying(lambda: ledger.Transfer(payment, timeout=10))
    print(f"balance {receipt.accounts[0].balance}, replayed {str(receipt.replayed).lower()}")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:50051")
