package io.financechain.server.store.index;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.store.v1.MarkRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyIndexTest {
  @Test
  void aFilterHasAllThatItWasGivenAndFewOthers() {
    KeyFilter filter = new KeyFilter(100_000, Long.MAX_VALUE);
    new Random(1).longs(99_000).forEach(filter::add);

    assertThat(new Random(1).longs(99_000).allMatch(filter::mayHold)).isTrue();
    assertThat(new Random(2).longs(100_000).filter(filter::mayHold).count()).isLessThan(1000);
    assertThat(filter.isFull()).isFalse();
    new Random(3).longs(2000).forEach(filter::add);
    assertThat(filter.isFull()).isTrue();
  }

  /** A ledger that starts just before an era ends, and goes on for more than a round. */
  @ParameterizedTest
  @ValueSource(longs = {0, (1 << 22) - 500_000, (1L << 30) - 500_000})
  void everyKeyIsFoundWhileBucketsSettle(long start) {
    Random random = new Random(start);
    Tail tail = new Tail();
    Map<Long, Long> fingerprints = new HashMap<>();
    List<Long> sequences = new ArrayList<>();
    long sequence = start;
    while (sequence < start + 1_500_000) {
      long before = sequence;
      RowChanges changes = new RowChanges();
      for (int i = random.nextInt(40); i >= 0; i--) {
        // Many fall on the very sequence after which a bucket is emptied, and in that bucket.
        boolean onEdge = random.nextInt(10) == 0;
        sequence += onEdge ? 4096 - sequence % 4096 : 1 + random.nextInt(100);
        long fingerprint =
            onEdge ? ((sequence / 4096) << 56) | random.nextInt(4) : random.nextLong();
        KeyTable.add(fingerprint, sequence, changes);
        fingerprints.put(sequence, fingerprint);
        sequences.add(sequence);
      }
      tail.addAll(changes);
      RowChanges settled = new RowChanges();
      keys(tail).settle(before, sequence, settled);
      tail.addAll(settled);
      for (long sought : List.of(sequence, sequences.get(random.nextInt(sequences.size())))) {
        assertThat(keys(tail).find(fingerprints.get(sought), sequence, found -> found == sought))
            .isEqualTo(sought);
      }
    }

    List<Long> all = new ArrayList<>();
    for (ByteString from = ByteString.EMPTY; from != null; ) {
      from = keys(tail).someFingerprints(from, all::add);
    }
    assertThat(all.stream().sorted().toList())
        .isEqualTo(fingerprints.values().stream().sorted().toList());
  }

  private static KeyTable keys(Tail tail) {
    return new KeyTable(new IndexRows(null, List.of(tail)));
  }

  @Test
  void fingerprintsAreSipHashAndDifferByLedgerAndByNamespace() {
    byte[] secret = HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f");
    MarkRecord mark = Marks.first(MemoryLedger.HEADER, StoreLimits.DEFAULT);
    Fingerprints known =
        new Fingerprints(mark.toBuilder().setSecret(ByteString.copyFrom(secret)).build());

    assertThat(known.of(new Key("a", "bé")))
        .isEqualTo(Hashing.sipHash24().hashBytes(HexFormat.of().parseHex("61ff62c3a9")).asLong())
        .isNotEqualTo(known.of(new Key("ab", "é")))
        .isNotEqualTo(new Fingerprints(mark).of(new Key("a", "bé")));
  }
}
