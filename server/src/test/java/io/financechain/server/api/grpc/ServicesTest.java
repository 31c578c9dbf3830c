package io.financechain.server.api.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Timestamp;
import com.google.rpc.Code;
import com.google.rpc.ErrorInfo;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.v1.Account;
import io.financechain.v1.AccountHead;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.WatchRequest;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ClientCalls;
import io.grpc.testing.StreamRecorder;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What only gRPC can send or show. */
class ServicesTest {
  @RegisterExtension final TestServer server = new TestServer();
  private ManagedChannel channel;
  private LedgerServiceBlockingStub stub;

  @BeforeEach
  void connect() {
    channel = server.channel();
    stub = server.stub();
  }

  @Test
  void aReceiptNamesEachAccountsNewBlock() {
    stub.deposit(Items.deposit("a", "10").getDeposit());
    Receipt receipt = stub.transfer(Items.transfer("a", "b", "2.5").getTransfer());
    Account origin = stub.getAccount(GetAccountRequest.newBuilder().setAccountId("a").build());

    assertThat(receipt.getSequence()).isEqualTo(2);
    assertThat(receipt.getAccountsList())
        .extracting(AccountHead::getAccountId, AccountHead::getBalance, AccountHead::getHeight)
        .containsExactly(tuple("a", "7.50", 2L), tuple("b", "2.50", 1L));
    assertThat(receipt.getAccounts(0).getHash()).isEqualTo(origin.getHash());
    assertThat(origin.getAsset()).isEqualTo("USD");
  }

  @Test
  void anErrorHasItsStatusReasonAndAccount() throws InvalidProtocolBufferException {
    stub.deposit(Items.deposit("a", "1").getDeposit());
    com.google.rpc.Status error =
        StatusProto.fromThrowable(
            catchThrowable(() -> stub.withdraw(Items.withdraw("a", "2").getWithdraw())));

    assertThat(error.getCode()).isEqualTo(Code.FAILED_PRECONDITION_VALUE);
    assertThat(error.getMessage())
        .isEqualTo("account \"a\" has insufficient funds: it needs 2.00 USD and may spend 1.00");
    assertThat(error.getDetails(0).unpack(ErrorInfo.class))
        .isEqualTo(
            ErrorInfo.newBuilder()
                .setReason("INSUFFICIENT_FUNDS")
                .setDomain("financechain")
                .putMetadata("account_id", "a")
                .build());
  }

  @Test
  void bytesThatAreNoRequestAreTheCallersError() {
    MethodDescriptor<byte[], Receipt> raw =
        LedgerServiceGrpc.getDepositMethod().toBuilder(
                new MethodDescriptor.Marshaller<byte[]>() {
                  @Override
                  public InputStream stream(byte[] value) {
                    return new ByteArrayInputStream(value);
                  }

                  @Override
                  public byte[] parse(InputStream stream) {
                    throw new AssertionError("a client parses no request");
                  }
                },
                LedgerServiceGrpc.getDepositMethod().getResponseMarshaller())
            .build();
    assertThat(
            TestServer.refusal(
                () ->
                    ClientCalls.blockingUnaryCall(
                        channel, raw, CallOptions.DEFAULT, new byte[] {0x0a, 1, (byte) 0xff})))
        .startsWith("INVALID_REQUEST")
        .contains("UTF-8");
  }

  @Test
  @SuppressWarnings("deprecation") // StreamRecorder is the recorder that grpc-testing has.
  void aWatchOfAnUnknownLedgerEndsAtOnce() throws Exception {
    StreamRecorder<Transaction> watch = StreamRecorder.create();
    LedgerServiceGrpc.newStub(channel)
        .watch(WatchRequest.newBuilder().setLedger("other").build(), watch);
    watch.awaitCompletion();
    assertThat(watch.getValues()).isEmpty();
    assertThat(Status.fromThrowable(watch.getError()).getCode()).isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void valuesThatJsonCannotSpellAreRefusedToo() {
    stub.deposit(Items.deposit("a", "1").getDeposit());
    Timestamp far = Timestamp.newBuilder().setSeconds(Long.MAX_VALUE).build();
    PlaceHoldRequest.Builder hold = Items.hold("a", "b", "1").getPlaceHold().toBuilder();
    hold.getExpiresInBuilder().setSeconds(Long.MAX_VALUE);

    assertThat(
            TestServer.refusal(
                () ->
                    stub.getBalance(
                        GetBalanceRequest.newBuilder().setAccountId("a").setAt(far).build())))
        .startsWith("INVALID_REQUEST: at");
    assertThat(TestServer.refusal(() -> stub.placeHold(hold.build())))
        .startsWith("INVALID_REQUEST: expires_in");
    assertThat(
            TestServer.refusal(
                () ->
                    stub.updateAccount(
                        UpdateAccountRequest.newBuilder()
                            .setAccountId("a")
                            .setStatusValue(99)
                            .build())))
        .startsWith("INVALID_REQUEST: status");
  }
}
