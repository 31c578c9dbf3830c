package io.financechain.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.hash.Hashing;
import com.google.common.net.HostAndPort;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.financechain.client.ClientBuilder;
import io.financechain.client.LedgerClient;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.app.AccessOptions;
import io.financechain.server.app.ClusterOptions;
import io.financechain.server.app.ProofOptions;
import io.financechain.server.app.Server;
import io.financechain.server.engine.Engine;
import io.financechain.server.files.Disk;
import io.financechain.server.ledger.Rules;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.financechain.server.store.Group;
import io.financechain.server.store.Store;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.store.v1.AuthRecord;
import io.financechain.v1.Account;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.AdminServiceGrpc.AdminServiceBlockingStub;
import io.financechain.v1.AtomicResponse;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Block;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetCheckpointRequest;
import io.financechain.v1.GetHoldRequest;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.Hold;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.PreviewRequest;
import io.financechain.v1.PreviewResponse;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import io.grpc.stub.StreamObserver;
import io.opentelemetry.api.OpenTelemetry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A whole server in this process, on free loopback ports, with a manual clock and seams for faults.
 */
public final class TestServer implements BeforeEachCallback, AfterEachCallback {
  private static final HostAndPort ANY_PORT = HostAndPort.fromParts("127.0.0.1", 0);
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public final ManualClock clock = new ManualClock();

  // A test may change these, and then restart.
  public long tailBlocks = 200;
  public long filterBytes = 1 << 20;
  public int fingerprintBits = Long.SIZE;
  public long accountBytes = 1 << 20;
  public long inFlightBytes = 256 << 20;
  public int segmentLegs = 1024;
  public int briefTurnLegs = 64;
  public final AccessOptions access = new AccessOptions();
  public final ClusterOptions cluster = new ClusterOptions();
  public final ProofOptions proofs = new ProofOptions();
  public boolean makesStrict;
  public Path signingKey;
  public OpenTelemetry telemetry;
  public Capacity capacity = Capacity.DEFAULT;
  public HostAndPort grpcPort = ANY_PORT;

  // A test may change these at any time.
  public volatile Engine.Decider decider = Rules::decide;
  public volatile BiConsumer<Store, Group> commit = Store::commit;

  /** What the calls below send, if anything. */
  public volatile String token;

  Path root;
  private Server server;
  private ManagedChannel channel;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    root = Files.createTempDirectory("financechain-test");
    start();
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    stop();
    Disk.deleteTree(root);
  }

  public void start() {
    Engine.Options options =
        new Engine.Options(
            clock,
            (write, books, now) -> decider.decide(write, books, now),
            inFlightBytes,
            segmentLegs,
            briefTurnLegs);
    server =
        Server.start(
            new Server.Config(
                data(), ANY_PORT, grpcPort, null, makesStrict, signingKey, access, cluster, proofs),
            new Server.Tuning(
                capacity,
                new StoreLimits(tailBlocks, 16 << 20, accountBytes, filterBytes, fingerprintBits),
                options,
                (store, log) -> cluster.node != null ? log : group -> commit.accept(store, group),
                telemetry));
    channel =
        Grpc.newChannelBuilder(grpcAddress(), InsecureChannelCredentials.create())
            .intercept(new Bearer())
            .build();
  }

  public void stop() {
    if (server != null) {
      channel.shutdownNow();
      server.close();
      server = null;
    }
  }

  public void restart() {
    stop();
    start();
  }

  /** Restarts so that clients find it where it was. */
  public void restartOnItsPort() {
    grpcPort = server.grpcAddress();
    restart();
  }

  /** Restarts with an auth file that holds these callers. The token of each is its name. */
  public void askForTokens(Caller... callers) throws IOException {
    AuthRecord.Builder file = AuthRecord.newBuilder();
    for (Caller caller : callers) {
      file.addTokensBuilder()
          .setName(caller.name())
          .setSha256(Hashing.sha256().hashString(caller.name(), UTF_8).toString())
          .addAllScopes(caller.scopes().stream().map(Scope::toString).toList())
          .addAllAccounts(caller.prefixes())
          .setNamespace(caller.namespace())
          .addAllLedgers(caller.ledgers());
    }
    access.auth = Files.writeString(file("auth.json"), JsonFormat.printer().print(file));
    restart();
  }

  /** Returns a caller with scopes, which are separated by spaces, and a namespace of none. */
  public static Caller caller(String name, String scopes, String... prefixes) {
    return new Caller(
        name,
        Splitter.on(' ').splitToStream(scopes).map(Scope::named).collect(Collectors.toSet()),
        List.of(prefixes),
        "");
  }

  /** Has the calls below send a token. */
  @CanIgnoreReturnValue
  public TestServer as(String bearer) {
    token = bearer;
    return this;
  }

  public ClientBuilder clientBuilder() {
    ClientBuilder builder = LedgerClient.builder(grpcAddress());
    return token == null ? builder : builder.token(token);
  }

  /** Runs a client command against this server. */
  @CanIgnoreReturnValue
  public Cli cli(Object... words) {
    return Cli.runIn(
        Map.of(
            "FINANCECHAIN_SERVER", grpcAddress(), "FINANCECHAIN_TOKEN", Strings.nullToEmpty(token)),
        words);
  }

  /** Returns once something that another thread brings about is so. */
  public static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      assertThat(Thread.interrupted()).as("the wait was cut off").isFalse();
      LockSupport.parkNanos(1_000_000);
    }
  }

  public Server server() {
    return server;
  }

  public Path data() {
    return root.resolve("data");
  }

  /** Returns a path for a test's own file. */
  public Path file(String name) {
    return root.resolve(name);
  }

  public String grpcAddress() {
    return server.grpcAddress().toString();
  }

  public ManagedChannel channel() {
    return channel;
  }

  public LedgerServiceBlockingStub stub() {
    return LedgerServiceGrpc.newBlockingStub(channel);
  }

  public AdminServiceBlockingStub admin() {
    return AdminServiceGrpc.newBlockingStub(channel);
  }

  /** Sends an item as the unary call of its kind. */
  @SuppressWarnings("unchecked")
  public CompletableFuture<BatchResult> send(BatchItem item) {
    Message request = Items.request(item);
    String name = request.getDescriptorForType().getName().replace("Request", "");
    MethodDescriptor<Message, Message> method =
        (MethodDescriptor<Message, Message>)
            LedgerServiceGrpc.getServiceDescriptor().getMethods().stream()
                .filter(candidate -> candidate.getBareMethodName().equals(name))
                .findFirst()
                .orElseThrow();
    CompletableFuture<BatchResult> result = new CompletableFuture<>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(method, CallOptions.DEFAULT),
        request,
        new StreamObserver<>() {
          @Override
          public void onNext(Message reply) {
            BatchResult.Builder outcome = BatchResult.newBuilder();
            result.complete(
                (reply instanceof Receipt receipt
                        ? outcome.setReceipt(receipt)
                        : outcome.setAtomic((AtomicResponse) reply))
                    .build());
          }

          @Override
          public void onError(Throwable failure) {
            result.complete(
                BatchResult.newBuilder().setError(StatusProto.fromThrowable(failure)).build());
          }

          @Override
          public void onCompleted() {}
        });
    return result;
  }

  /** Sends items all at once, each as its own call. */
  public List<BatchResult> sendAll(Stream<BatchItem> items) {
    return items.map(this::send).toList().stream().map(CompletableFuture::join).toList();
  }

  /** Sends an item that must be accepted. */
  @CanIgnoreReturnValue
  public Receipt write(BatchItem item) {
    BatchResult result = send(item).join();
    assertThat(result.getError().getMessage()).as("the error of %s", item).isEmpty();
    return result.getReceipt();
  }

  /** Sends an item, and returns "OK" or the reason of its refusal. */
  public String attempt(BatchItem item) {
    return outcome(send(item).join());
  }

  @CanIgnoreReturnValue
  public List<BatchResult> batch(List<BatchItem> items) {
    return stub().batch(BatchRequest.newBuilder().addAllItems(items).build()).getResultsList();
  }

  public void writeMegabytes(int count) {
    BatchItem large =
        Items.with(Items.deposit("a", "1"), "metadata", Map.of("k", "v".repeat(4000)));
    IntStream.range(0, 4 * count).forEach(i -> batch(Collections.nCopies(64, large)));
  }

  public static String outcome(BatchResult result) {
    if (!result.hasError()) {
      return "OK";
    }
    RefusalException told = Statuses.refusal(result.getError());
    Integer item = told == null ? null : told.refusal().item();
    return Statuses.reason(result.getError()) + (item == null ? "" : " of item " + item);
  }

  /** Returns the receipt of a write, or those of a group; or none if it was refused. */
  public static List<Receipt> receipts(BatchResult result) {
    return result.hasReceipt()
        ? List.of(result.getReceipt())
        : result.getAtomic().getReceiptsList();
  }

  /** Previews a write or a group, and gives the answer as that of a group. */
  public BatchResult preview(BatchItem item) {
    try {
      PreviewResponse reply =
          stub().preview(PreviewRequest.newBuilder().addAllItems(Items.parts(item)).build());
      return BatchResult.newBuilder()
          .setAtomic(AtomicResponse.newBuilder().addAllReceipts(reply.getReceiptsList()))
          .build();
    } catch (StatusRuntimeException e) {
      return BatchResult.newBuilder().setError(StatusProto.fromThrowable(e)).build();
    }
  }

  /** Stops the server, and requires its folder to pass an audit. */
  public void stopAndAudit() {
    stop();
    Cli audit = Cli.run("verify", "--data", data());
    assertThat(audit.status()).as(audit.err()).isZero();
  }

  /** Returns the reason and message with which a call fails. */
  public static String refusal(Runnable call) {
    com.google.rpc.Status status =
        StatusProto.fromThrowable(catchThrowableOfType(StatusRuntimeException.class, call::run));
    return Statuses.reason(status) + ": " + status.getMessage();
  }

  public Account account(String id) {
    return stub().getAccount(GetAccountRequest.newBuilder().setAccountId(id).build());
  }

  public String balance(String id) {
    return stub().getBalance(GetBalanceRequest.newBuilder().setAccountId(id).build()).getBalance();
  }

  public List<Account> accounts() {
    return stub()
        .listAccounts(ListAccountsRequest.newBuilder().setPageSize(1000).build())
        .getAccountsList();
  }

  public List<Block> blocks(String id) {
    return stub()
        .listBlocks(ListBlocksRequest.newBuilder().setAccountId(id).setPageSize(1000).build())
        .getBlocksList();
  }

  public Transaction transaction(long sequence) {
    return stub().getTransaction(GetTransactionRequest.newBuilder().setSequence(sequence).build());
  }

  public Hold hold(long id) {
    return stub().getHold(GetHoldRequest.newBuilder().setHoldId(id).build());
  }

  public Ledger ledger() {
    return stub().getLedger(GetLedgerRequest.getDefaultInstance());
  }

  public Checkpoint checkpoint() {
    return stub().getCheckpoint(GetCheckpointRequest.getDefaultInstance());
  }

  public VerifyChainResponse verify(String id) {
    return stub().verifyChain(VerifyChainRequest.newBuilder().setAccountId(id).build());
  }

  public HttpResponse<String> request(String method, String path, byte[] body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + server.httpAddress() + path))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    if (token != null) {
      request.header("Authorization", "Bearer " + token);
    }
    return HTTP.sendAsync(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  /** Opens a connection to the HTTP port, and sends text whose line ends become CRLF. */
  public Socket socket(String text) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.httpAddress().getPort());
    socket.getOutputStream().write(text.replace("\n", "\r\n").getBytes(UTF_8));
    return socket;
  }

  /** Returns the value of a line of /metrics, or 0 if there is none. */
  public double metric(String series) {
    return http("GET", "/metrics", "")
        .lines()
        .filter(line -> line.startsWith("financechain_" + series + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** Makes an HTTP request, and returns the status, a space and the body. */
  @CanIgnoreReturnValue
  public String http(String method, String path, String body, String... headers) {
    HttpResponse<String> response = request(method, path, body.getBytes(UTF_8), headers);
    return response.statusCode() + " " + response.body();
  }

  private final class Bearer implements ClientInterceptor {
    @Override
    public <Q, A> ClientCall<Q, A> interceptCall(
        MethodDescriptor<Q, A> method, CallOptions options, Channel next) {
      Metadata headers = new Metadata();
      if (token != null) {
        headers.put(
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
      }
      return MetadataUtils.newAttachHeadersInterceptor(headers)
          .interceptCall(method, options, next);
    }
  }
}
