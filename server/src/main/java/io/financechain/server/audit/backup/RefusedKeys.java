package io.financechain.server.audit.backup;

import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.v1.RefusedKey;
import io.financechain.v1.RememberedRefusal;
import java.util.List;

/** Converts remembered refusals between the store's records and the messages of Follow. */
final class RefusedKeys {
  private RefusedKeys() {}

  static RefusedKey message(RefusedKeyRecord record) {
    List<Long> places = record.getAfterSequencesList();
    RefusedKey.Builder key =
        RefusedKey.newBuilder()
            .setKeyNamespace(record.getNamespace())
            .setIdempotencyKey(record.getKey())
            .addAllEarlierSequences(places.subList(0, places.size() - 1))
            .setAfterSequence(places.get(places.size() - 1));
    for (RefusalRecord refusal : record.getRefusalsList()) {
      RememberedRefusal.Builder told =
          key.addRefusalsBuilder()
              .setRequestHash(refusal.getRequestHash())
              .setReasonValue(refusal.getReason())
              .setMessage(refusal.getMessage())
              .setAccountId(refusal.getAccountId())
              .setStatus(refusal.getStatus())
              .setOnlyFor(refusal.getOnlyFor());
      if (refusal.hasItem()) {
        told.setItem(refusal.getItem());
      }
    }
    return key.build();
  }

  static RefusedKeyRecord record(RefusedKey key) {
    RefusedKeyRecord.Builder record =
        RefusedKeyRecord.newBuilder()
            .setNamespace(key.getKeyNamespace())
            .setKey(key.getIdempotencyKey())
            .addAllAfterSequences(key.getEarlierSequencesList())
            .addAfterSequences(key.getAfterSequence());
    for (RememberedRefusal told : key.getRefusalsList()) {
      RefusalRecord.Builder refusal =
          record
              .addRefusalsBuilder()
              .setRequestHash(told.getRequestHash())
              .setReason(told.getReasonValue())
              .setMessage(told.getMessage())
              .setAccountId(told.getAccountId())
              .setStatus(told.getStatus())
              .setOnlyFor(told.getOnlyFor());
      if (told.hasItem()) {
        refusal.setItem(told.getItem());
      }
    }
    return record.build();
  }
}
