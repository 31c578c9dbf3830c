package io.financechain.server.cli.importer;

import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What became of a file's rows, or would. */
public final class Tally {
  /** Stands for an asset that cannot be found out. No code has small letters. */
  public static final String UNKNOWN_ASSET = "unknown";

  private static final int NAMED_LINES = 20;

  private final Map<String, BigDecimal> sums = new TreeMap<>();
  private final Map<String, BigDecimal> appliedSums = new TreeMap<>();
  private final List<String> firstRefusals = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private long applied;
  private long alreadyApplied;
  private long refused;
  private long opened;
  private long otherDates;
  private boolean openedIsKnown = true;

  void addApplied(KeyedRow row, String asset) {
    applied++;
    add(sums, row, asset);
    add(appliedSums, row, asset);
  }

  /** Adds a row that was posted before, in an asset that may not be the one that it names. */
  void addAlreadyApplied(KeyedRow row, String asset) {
    alreadyApplied++;
    add(sums, row, asset);
    String named = row.payment().asset();
    if (!named.isEmpty() && !named.equals(asset) && warnings.size() < NAMED_LINES) {
      warnings.add(
          "line %s: it names %s, but was posted before without that, in %s"
              .formatted(row.row().line(), named, asset.isEmpty() ? "its accounts' asset" : asset));
    }
  }

  /** Notes that a row which was posted before is not booked under the date that it has now. */
  void addOtherDate() {
    otherDates++;
  }

  void addRefused(KeyedRow row, String asset, String reason) {
    add(sums, row, asset);
    if (++refused <= NAMED_LINES) {
      firstRefusals.add("line " + row.row().line() + ": " + reason);
    }
  }

  void addOpened() {
    opened++;
  }

  void loseCountOfOpened() {
    openedIsKnown = false;
  }

  public long applied() {
    return applied;
  }

  public long alreadyApplied() {
    return alreadyApplied;
  }

  public long refused() {
    return refused;
  }

  public long done() {
    return applied + alreadyApplied + refused;
  }

  /** Returns how many accounts are opened, if that is known. */
  public OptionalLong opened() {
    return openedIsKnown ? OptionalLong.of(opened) : OptionalLong.empty();
  }

  /** Returns the sum of all rows in each asset. */
  public Map<String, BigDecimal> sums() {
    return atScale(sums);
  }

  /** Returns the same of the rows that this run applies. */
  public Map<String, BigDecimal> appliedSums() {
    return atScale(appliedSums);
  }

  public List<String> firstRefusals() {
    return firstRefusals;
  }

  public List<String> warnings() {
    if (otherDates == 0) {
      return warnings;
    }
    String dates =
        "rows that were posted before without their date, or with another: "
            + otherDates
            + ". They are not posted again, and stay booked as they are. If they are another period's, docs/commands.md says what to do";
    return Stream.concat(warnings.stream(), Stream.of(dates)).toList();
  }

  private static void add(Map<String, BigDecimal> sums, KeyedRow row, String asset) {
    sums.merge(asset.isEmpty() ? UNKNOWN_ASSET : asset, row.payment().amount(), BigDecimal::add);
  }

  private static Map<String, BigDecimal> atScale(Map<String, BigDecimal> sums) {
    Map<String, BigDecimal> scaled = new TreeMap<>(sums);
    scaled.replaceAll(
        (code, sum) -> {
          Asset currency = Assets.currency(code);
          return currency == null
              ? sum
              : sum.setScale(Math.max(currency.scale(), sum.stripTrailingZeros().scale()));
        });
    return scaled;
  }
}
