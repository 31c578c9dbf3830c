package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Ints;
import io.financechain.format.Canonical;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The keys that a file gives its rows. They come from what the rows post, not from their bytes. So
 * saving it again in another encoding, with other delimiters or with other notes beside them posts
 * nothing twice. docs/formats.md gives the recipe, which can never change.
 *
 * @param prefix what each key has before its row's place
 * @param otherPrefixes those of the same rows with their assets under other headings
 * @param withoutAssets the file's hash if no row named an asset, which no heading changes
 */
record FileKeys(String prefix, List<String> otherPrefixes, HashCode withoutAssets) {
  static final String START = "import-";

  private static final int HASH_DIGITS = 32;

  /** Takes a file's rows in order. */
  static final class Builder {
    private final Hasher keyed = Hashing.sha256().newHasher();
    private final Hasher withAssets = Hashing.sha256().newHasher();
    private final Hasher withoutAssets = Hashing.sha256().newHasher();

    Builder(String runId) {
      Stream.of(keyed, withAssets, withoutAssets).forEach(hasher -> hash(hasher, runId));
    }

    void add(Row row, Payment payment) {
      hash(keyed, row.assetIsKeyed() ? payment : payment.withoutAsset());
      hash(withAssets, payment);
      hash(withoutAssets, payment.withoutAsset());
    }

    FileKeys build() {
      String own = prefixOf(keyed.hash());
      HashCode bare = withoutAssets.hash();
      return new FileKeys(
          own,
          Stream.of(withAssets.hash(), bare)
              .map(FileKeys::prefixOf)
              .filter(prefix -> !prefix.equals(own))
              .toList(),
          bare);
    }
  }

  /** Returns what each key has before its place, and then the other prefixes. */
  List<String> prefixes() {
    return Stream.concat(Stream.of(prefix), otherPrefixes.stream()).toList();
  }

  /** Returns the prefix that takes the place of another, for the same rows with their dates. */
  static String dated(String prefix, HashCode dates) {
    return prefixOf(Hashing.sha256().hashString(prefix + dates, UTF_8));
  }

  /** Returns what one of these keys has before its place, or empty for any other key. */
  static String prefixOfKey(String key) {
    return key.matches(START + "[0-9a-f]{32}-[0-9]+")
        ? key.substring(0, key.lastIndexOf('-') + 1)
        : "";
  }

  /** Returns the key for the row at a place, from 1. They rise, which the ledger stores fastest. */
  static String at(String prefix, long place) {
    return prefix + Strings.padStart(Long.toString(place), 9, '0');
  }

  static void hash(Hasher hasher, Payment payment) {
    hash(hasher, payment.type().name());
    hash(hasher, payment.origin());
    hash(hasher, payment.destination());
    hash(hasher, payment.amount().stripTrailingZeros().toPlainString());
    hash(hasher, payment.key());
    hash(hasher, payment.asset());
    hash(hasher, Integer.toString(payment.metadata().size()));
    if (!payment.metadata().isEmpty()) {
      payment.metadata().entrySet().stream()
          .sorted(Map.Entry.comparingByKey(Canonical.BY_BYTES))
          .flatMap(pair -> Stream.of(pair.getKey(), pair.getValue()))
          .forEach(text -> hash(hasher, text));
    }
  }

  static void hash(Hasher hasher, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    hasher.putBytes(Ints.toByteArray(bytes.length)).putBytes(bytes);
  }

  private static String prefixOf(HashCode hash) {
    return START + hash.toString().substring(0, HASH_DIGITS) + "-";
  }
}
