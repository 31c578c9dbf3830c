package io.financechain.compat;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.format.SigningKey;
import io.financechain.v1.Signature;
import java.util.Base64;

/** Two owners' keys, which sign as the release's SDK does. */
final class Owners {
  static final ImmutableList<SigningKey> KEYS = ImmutableList.of(key("1"), key("2"));

  private Owners() {}

  static String publicKey(int owner) {
    return Base64.getEncoder().encodeToString(KEYS.get(owner).publicKey().toByteArray());
  }

  /** Returns a write with one more signature. It is of no use for a write that has no key. */
  static Message sign(Message write, String account, int owner, Caller caller, String ledgerId)
      throws InvalidProtocolBufferException {
    ByteString request =
        Canonical.request(
            ledgerId, Proposals.of(Protos.item(write)).setKeyNamespace(caller.namespace()).build());
    Signature signature =
        Signature.newBuilder()
            .setAccountId(account)
            .setPublicKey(KEYS.get(owner).publicKey())
            .setSignature(KEYS.get(owner).sign(request))
            .build();
    return write.toBuilder()
        .addRepeatedField(write.getDescriptorForType().findFieldByName("signatures"), signature)
        .build();
  }

  private static SigningKey key(String digit) {
    return SigningKey.fromSeed(ByteString.copyFromUtf8(digit.repeat(32)));
  }
}
