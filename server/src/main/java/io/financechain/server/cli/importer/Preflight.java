package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.financechain.server.cli.importer.Choices.Waiver;
import io.financechain.server.cli.importer.Lookups.KeyState;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a file may be posted, by what the ledger has under its keys.
 *
 * <p>A file with doubts may have been posted all the same. To mend it then would make it another
 * file and pay its rows again, so that is never advised.
 */
public final class Preflight {
  private final CheckedFile file;
  private final Lookups lookups;
  private final String keyPrefix;
  private final Map<String, KeyState> firstKeys;
  private final boolean wasSent;

  /** Whether it has dates, and goes on under the keys of a run that had none. */
  private final boolean wasSentUndated;

  private final boolean wasSentBothWays;
  private final List<String> warnings = new ArrayList<>();
  private String record;
  private boolean recordIsKept;

  public Preflight(CheckedFile file, Lookups lookups) {
    this.file = file;
    this.lookups = lookups;
    String own = choose(file, lookups, file.keyPrefixes());
    String undated =
        file.isDated() && lookups.takesDates() ? usedWithoutDates(file, lookups) : null;
    this.wasSentBothWays = undated != null && anyIsUsed(file, lookups, own);
    this.wasSentUndated = undated != null;
    this.keyPrefix = requireNonNullElse(undated, own);
    this.firstKeys = lookups.keys(file.firstKeys(keyPrefix).keySet());
    this.wasSent = wasSentUndated || isUsed(file, lookups, keyPrefix);
    this.record = file.unposted.record();
  }

  /** Returns why nothing may be posted, or no line if it may. */
  public List<String> stops() throws IOException {
    if (file.isDated() && lookups.hasServer() && !lookups.takesDates()) {
      return List.of(
          "dates need a ledger of api_level 2; an admin raises that with 'financechain ledger upgrade'");
    }
    if (wasSentBothWays) {
      return List.of(
          "these payments were sent both with dates and without, under different keys, so another run with dates could pay a row twice. Look up what was posted with 'financechain transactions', and import no file of refused rows that came from these");
    }
    List<String> stops = new ArrayList<>(wasSent ? compareRecords() : findDatedRun());
    if (file.hasSigns() && lookups.hasServer()) {
      new Forecast(file, lookups, this).checkSigns();
    }
    if (!file.doubts().isEmpty()) {
      stops.addAll(stops.isEmpty() ? weighDoubts() : file.doubts().withFlags());
    }
    return stops;
  }

  /** Returns the doubts of a file that is posted already. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns what the rows' keys start with. */
  String keyPrefix() {
    return keyPrefix;
  }

  /** Returns the record of unposted cells that goes with the file's rows. */
  String record() {
    return record;
  }

  /** Returns whether the ledger is known to have that very record. */
  boolean recordIsKept() {
    return recordIsKept;
  }

  /** Returns whether the keys that come from the file have been used. */
  boolean wasSent() {
    return wasSent;
  }

  /** Returns the stop for a file whose keys another one has used. */
  String twin(long line, String difference) {
    if (wasSentUndated) {
      // It may be that very file, saved again with its dates in another form.
      return "line "
          + line
          + ": these payments were imported before without dates, from a file with "
          + difference
          + ". If they are the same ones, give --same-payments, which pays none twice. For those"
          + " of another period, docs/commands.md says what to do";
    }
    return "line "
        + line
        + ": a file with the same payments was imported before, but with "
        + difference
        + ". If these are new payments, give a new --run-id, which pays every row without a key of"
        + " its own. If they are the same ones, give --same-payments, which pays none twice";
  }

  /** Returns the first of a file's prefixes, unless it was paid under one of the others. */
  private static String choose(CheckedFile file, Lookups lookups, List<String> prefixes) {
    String own = prefixes.get(0);
    return prefixes.size() == 1 || isUsed(file, lookups, own)
        ? own
        : prefixes.stream()
            .skip(1)
            .filter(other -> hasPaidInItsAssets(file, lookups, other))
            .findFirst()
            .orElse(own);
  }

  /** Returns the prefix under which the same rows were sent without dates, or null. */
  private static @Nullable String usedWithoutDates(CheckedFile file, Lookups lookups) {
    String prefix = choose(file, lookups, file.undatedPrefixes());
    return anyIsUsed(file, lookups, prefix) ? prefix : null;
  }

  /**
   * It looks at every row, since any number of them may have been refused with their keys left
   * free.
   */
  private static boolean anyIsUsed(CheckedFile file, Lookups lookups, String prefix) {
    return file.allKeys(prefix).anyMatch(lookups::anyIsUsed);
  }

  /**
   * Finds a run of this very file whose dates gave it other keys: this one has no dates, or reads
   * them otherwise. The record of unposted cells is the same either way.
   */
  private List<String> findDatedRun() {
    Transaction earlier = lookups.datedWith(record).orElse(null);
    if (earlier == null || earlier.getIdempotencyKey().startsWith(keyPrefix)) {
      return List.of();
    }
    String key = earlier.getIdempotencyKey();
    Payment row = file.firstKeys(FileKeys.prefixOfKey(key)).get(key);
    boolean isInAnotherAsset =
        row != null && !row.asset().isEmpty() && !row.asset().equals(earlier.getLegs(0).getAsset());
    return isInAnotherAsset
        ? List.of()
        : List.of(
            "the file was imported before with %s, as transaction %s shows. Run it with the flags that it had then, which pays no row twice"
                .formatted(
                    file.isDated() ? "its dates read in another way" : "--date-column",
                    earlier.getSequence()));
  }

  /** A limited token is not told of a refusal, but sees a row that was mended and paid since. */
  private static boolean isUsed(CheckedFile file, Lookups lookups, String prefix) {
    List<String> keys =
        file.firstKeys(prefix).keySet().stream()
            .flatMap(key -> Stream.of(key, RefusedAs.keyAfter(key)))
            .toList();
    return lookups.keys(keys).values().stream().anyMatch(KeyState::isUsed);
  }

  /** Returns whether the same rows were posted with their assets under another heading. */
  private static boolean hasPaidInItsAssets(CheckedFile file, Lookups lookups, String prefix) {
    Map<String, Payment> rows = file.firstKeys(prefix);
    return lookups.keys(rows.keySet()).entrySet().stream()
        .anyMatch(
            key -> {
              Transaction paid = key.getValue().transaction();
              return paid != null
                  && paid.getGivenFieldsCount() > 0
                  && paid.getLegsCount() == 1
                  && paid.getLegs(0)
                      .getAsset()
                      .equals(requireNonNull(rows.get(key.getKey())).asset());
            });
  }

  private List<String> compareRecords() {
    for (String key : file.firstKeys(keyPrefix).keySet()) {
      KeyState state = firstKeys.get(key);
      String kept =
          state == null || state.transaction() == null
              ? ""
              : state.transaction().getMetadataOrDefault(UnpostedCells.NAME, "");
      if (!kept.isEmpty()) {
        String change = file.unposted.changeFrom(kept);
        if (change != null && !file.choices.waives(Waiver.CHANGED_CELLS)) {
          return List.of(twin(file.firstLineWithoutAKey(), change));
        }
        record = kept;
        recordIsKept = true;
        break;
      }
    }
    return List.of();
  }

  private List<String> weighDoubts() throws IOException {
    Doubts doubts = file.doubts();
    if (!lookups.mayRead()) {
      return followedBy(
          doubts.withRemedies(),
          (lookups.hasServer() ? "this token may not read" : "no server was asked")
              + ", so it is not known whether the file was imported before. If it was, do not edit"
              + " it, as that would pay its rows again: give those flags, which pay no row twice");
    }
    if (!wasSent && file.rowsWithOwnKeys() == 0) {
      return doubts.withRemedies();
    }
    LongAdder paid = new LongAdder();
    file.read(
        keyPrefix,
        rows -> {
          Map<String, KeyState> states = lookups.keys(rows.stream().map(KeyedRow::key).toList());
          paid.add(
              rows.stream().filter(row -> requireNonNull(states.get(row.key())).isPaid()).count());
        });
    if (paid.sum() == file.rows()) {
      warnings.addAll(doubts.causes());
      warnings.add(
          "every row was posted before, as it is read here. If one was wrong, reverse its"
              + " transaction; do not import a mended file, which would pay the others again");
      return List.of();
    }
    return wasSent
        ? followedBy(
            doubts.withFlags(),
            "the file was imported before, and %s of its %s rows were posted then. Do not edit it or have it read in another way, as that would pay rows again"
                .formatted(paid.sum(), file.rows()))
        : ownKeys(doubts, paid.sum());
  }

  /** To mend a key that has paid would pay its row again. */
  private static List<String> ownKeys(Doubts doubts, long paid) {
    return paid == 0
        ? doubts.withRemedies()
        : followedBy(
            doubts.withFlags(),
            paid
                + " of its rows were posted before. Whatever else you mend, change none of their"
                + " keys, as that would pay them again");
  }

  private static List<String> followedBy(List<String> lines, String last) {
    List<String> all = new ArrayList<>(lines);
    all.add(last);
    return all;
  }
}
