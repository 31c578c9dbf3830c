package io.financechain.server.api.http;

import com.google.common.collect.ImmutableMap;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.server.json.PrintedFields;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Which fields an OpenAPI schema lists as required. */
final class RequiredFields {
  /** What a request must always have. A batch's item also needs what a route has in its path. */
  static final Map<String, List<String>> OF_REQUESTS =
      ImmutableMap.<String, List<String>>builder()
          .put("DepositRequest", List.of("destination", "amount"))
          .put("WithdrawRequest", List.of("origin"))
          .put("TransferRequest", List.of("origin", "destination"))
          .put("PostRequest", List.of("legs"))
          .put("RefundRequest", List.of("amounts"))
          .put("PlaceHoldRequest", List.of("origin", "amount"))
          .put("OpenAccountRequest", List.of("account_id"))
          .put("DefineAssetRequest", List.of("code"))
          .put("AtomicRequest", List.of("items"))
          .put("PreviewRequest", List.of("items"))
          .put("Condition", List.of("account_id"))
          .put("Signature", List.of("account_id", "public_key", "signature"))
          .put("CreateLedgerRequest", List.of("name"))
          .put("AddNodeRequest", List.of("name", "address"))
          .buildOrThrow();

  /** The messages within a reply that are never left out. */
  private static final Set<String> ALWAYS_SET =
      Set.of(
          "Header.default_asset",
          "Ledger.header",
          "Transaction.time",
          "Hold.time",
          "Block.time",
          "SealTerms.as_of_time",
          "LedgerSeal.as_of_time",
          "BalanceProof.block",
          "BalanceProof.seal",
          "BalanceProof.seal_proof",
          "BalanceProof.header");

  private RequiredFields() {}

  static List<String> ofRequest(Descriptor message) {
    return OF_REQUESTS.getOrDefault(message.getName(), List.of());
  }

  static List<String> ofReply(Descriptor message) {
    return message.getFields().stream()
        .filter(
            field ->
                PrintedFields.isAlways(field)
                    || ALWAYS_SET.contains(message.getName() + "." + field.getName()))
        .map(FieldDescriptor::getName)
        .toList();
  }
}
