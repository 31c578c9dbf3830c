package example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.pubsub.v1.PublishRequest;
import com.google.pubsub.v1.PubsubMessage;
import io.financechain.client.AccountOptions;
import io.financechain.client.InsufficientFundsException;
import io.financechain.client.LedgerClient;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.format.SigningKey;
import io.financechain.junit.LedgerExtension;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.math.BigDecimal;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Bean;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@SpringBootTest(properties = {"spring.main.banner-mode=off", "logging.level.root=warn"})
class ShopTest {
  @RegisterExtension static final LedgerExtension server = new LedgerExtension();

  @Autowired LedgerClient ledger;

  @SpringBootConfiguration
  static class Shop {
    @Bean
    LedgerClient ledger(@Value("${ledger.address}") String address) {
      return LedgerClient.connect(address);
    }
  }

  @DynamicPropertySource
  static void address(DynamicPropertyRegistry properties) {
    properties.add("ledger.address", server::grpcAddress);
  }

  @RepeatedTest(3)
  void theProgramsOwnClientSignsPaysAndProvesOnACleanLedger() throws Exception {
    SigningKey owner = SigningKey.generate();
    assertThat(
            ledger
                .openAccount("alice", AccountOptions.none().ownerKey(owner.publicKey()))
                .sequence())
        .isEqualTo(1);
    ledger.deposit("alice", BigDecimal.TEN);
    Write payment = Write.transfer("alice", "shop", new BigDecimal("7.5")).signedBy("alice", owner);
    Receipt receipt = ledger.submit(payment);
    assertThat(receipt.balance("alice")).isEqualTo("2.50");
    assertThat(ledger.verify(receipt).getSize()).isEqualTo(3);
    assertThatThrownBy(() -> ledger.submit(payment)).isInstanceOf(InsufficientFundsException.class);
  }

  @Test
  void theProgramKeepsItsOwnGrpcAndProtobuf() {
    assertThat(jarOf(ByteString.class)).endsWith("-" + System.getProperty("protobuf") + ".jar");
    assertThat(jarOf(ManagedChannel.class)).endsWith("-" + System.getProperty("grpc") + ".jar");
    // The ledger is no Pub/Sub, and that it says so shows that the call was made.
    ManagedChannel channel =
        ManagedChannelBuilder.forTarget(server.grpcAddress()).usePlaintext().build();
    PublishRequest request =
        PublishRequest.newBuilder()
            .addMessages(PubsubMessage.newBuilder().setData(ByteString.copyFromUtf8("paid")))
            .build();
    var marshaller = ProtoUtils.marshaller(request);
    var publish =
        MethodDescriptor.newBuilder(marshaller, marshaller)
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName("google.pubsub.v1.Publisher/Publish")
            .build();
    assertThatThrownBy(
            () -> ClientCalls.blockingUnaryCall(channel, publish, CallOptions.DEFAULT, request))
        .hasMessageContaining("UNIMPLEMENTED");
    channel.shutdownNow();
  }

  private static String jarOf(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation().getPath();
  }
}
