package io.financechain.server.audit;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.signed;
import static io.financechain.server.Items.status;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.financechain.format.SigningKey;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.SealRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Journals for audits to check. */
public final class Histories {
  private Histories() {}

  /** Writes a transaction of every type, with every field in use somewhere. */
  public static void writeEveryKind(TestServer server) {
    SigningKey owner = SigningKey.generate();
    String ledgerId = server.ledger().getLedgerId();
    List<BatchItem> items =
        List.of(
            keyed("gem", define("GEM", 3)),
            with(
                with(open("a", "GEM", "5"), "owner_key", owner.publicKey()),
                "account_metadata",
                Map.of("tier", "gold")),
            with(deposit("a", "10", "GEM"), "metadata", Map.of("order", "1")),
            signed(keyed("pay", transfer("a", "b", "2")), ledgerId, "a", owner),
            post(leg("", "c", "7"), leg("c", "d", "3"), leg("b", "", "1")),
            withdraw("d", "1"),
            reverse(6),
            hold("c", "e", "2"),
            capture(8, "1.5"),
            hold("c", "e", "1"),
            release(10),
            hold("c", "e", "1", 5),
            status("d", AccountStatus.FROZEN));
    for (BatchItem item : items) {
      server.clock.advance(Duration.ofMillis(10));
      server.write(item);
    }
    server.clock.advance(Duration.ofSeconds(5));
    server
        .admin()
        .recoverOwnerKey(
            RecoverOwnerKeyRequest.newBuilder()
                .setAccountId("a")
                .setOwnerKey(SigningKey.generate().publicKey())
                .build());
  }

  /**
   * Adds, after {@link #writeEveryKind}, a transaction of every type and with every field of
   * version 2.
   */
  public static void writeEveryKindOfVersionTwo(TestServer server) {
    SigningKey owner = SigningKey.generate();
    long first = server.ledger().getSequence() + 1;
    BatchItem group =
        keyed(
            "group",
            Items.atomic(
                deposit("p", "3"), Items.dated(transfer("q", "p", "1"), "2029-01-01T00:00:00Z")));
    List<BatchItem> items =
        List.of(
            with(open("q", "", "9"), "owner_key", owner.publicKey()),
            signed(group, 1, server.ledger().getLedgerId(), "q", owner),
            Items.onlyIf(
                Items.onlyIf(Items.fallingBack(transfer("p", "e", "5"), "c"), "new", "height", 0),
                "p",
                "min_available",
                "-1"),
            Items.refund(first + 3, "1", "0"),
            reverse(first + 3),
            Items.onlyIf(Items.upTo(withdraw("p", "1")), "p", "max_balance", "50"),
            Items.externalHold("p", "2"),
            Items.dated(Items.capturePart(first + 7, "0.5"), "2029-06-30T12:00:00.25Z"),
            Items.adjust(first + 7, "1", 60),
            capture(first + 7, ""),
            with(Items.strict(true), "closed_before", server.clock.timestamp()));
    for (BatchItem item : items) {
      server.clock.advance(Duration.ofMillis(10));
      server.write(item);
    }
    server.stub().seal(SealRequest.getDefaultInstance());
  }

  /**
   * Returns 256 items with 1,024 legs and full metadata, which no single entry of a Raft log holds.
   */
  public static BatchItem largestGroup(String key) {
    List<BatchItem> items = new ArrayList<>();
    for (int i = 0; i < 256; i++) {
      String from = "f".repeat(120) + i;
      String to = "t".repeat(120) + i;
      BatchItem item =
          post(leg("", from, "3"), leg(from, to, "1"), leg(from, to, "1"), leg(from, to, "1"));
      for (int bound = 100; bound < 116; bound++) {
        item = Items.onlyIf(item, to, "max_balance", bound);
      }
      items.add(with(item, "metadata", Map.of("k", "v".repeat(4095))));
    }
    return keyed(key, Items.atomic(items));
  }

  /** Returns a message once for each way to change one of its values, by the path of that value. */
  public static Map<String, Message> mutations(Message message) {
    Map<String, Message> mutations = new LinkedHashMap<>();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (!field.isRepeated()) {
        changed(message.getField(field))
            .forEach(
                (path, value) ->
                    mutations.put(
                        field.getName() + path,
                        message.toBuilder().setField(field, value).build()));
        continue;
      }
      List<?> values = (List<?>) message.getField(field);
      for (int i = 0; i < values.size(); i++) {
        int index = i;
        changed(values.get(i))
            .forEach(
                (path, value) ->
                    mutations.put(
                        field.getName() + "[" + index + "]" + path,
                        message.toBuilder().setRepeatedField(field, index, value).build()));
      }
      if (!values.isEmpty()) {
        mutations.put(field.getName() + " cleared", message.toBuilder().clearField(field).build());
      }
      Object added =
          switch (field.getJavaType()) {
            case MESSAGE -> message.toBuilder().newBuilderForField(field).build();
            case STRING -> "";
            default -> ByteString.EMPTY;
          };
      mutations.put(
          field.getName() + " added", message.toBuilder().addRepeatedField(field, added).build());
    }
    return mutations;
  }

  private static Map<String, Object> changed(Object value) {
    if (value instanceof Message message) {
      return mutations(message).entrySet().stream()
          .collect(Collectors.toMap(entry -> "." + entry.getKey(), Map.Entry::getValue));
    }
    if (value instanceof String text) {
      return Map.of("", text + "0", " prefixed", "1" + text);
    }
    if (value instanceof Boolean flag) {
      return Map.of("", !flag);
    }
    if (value instanceof ByteString bytes) {
      byte[] flipped = bytes.isEmpty() ? new byte[1] : bytes.toByteArray();
      flipped[0] ^= 1;
      return Map.of("", ByteString.copyFrom(flipped));
    }
    if (value instanceof EnumValueDescriptor constant) {
      List<EnumValueDescriptor> all = constant.getType().getValues();
      return Map.of("", all.get((constant.getIndex() + 1) % all.size()));
    }
    return value instanceof Long number ? Map.of("", number + 1) : Map.of("", (Integer) value + 1);
  }
}
