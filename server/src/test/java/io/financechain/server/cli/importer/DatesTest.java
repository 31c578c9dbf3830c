package io.financechain.server.cli.importer;

import static io.financechain.server.TestServer.caller;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.Cli;
import io.financechain.server.Items;
import io.financechain.v1.Block;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Imports with dates: how they are read, and that no row is paid twice for their sake. */
class DatesTest {
  @RegisterExtension static final Importing IMPORT = new Importing();

  private static final String FLAG = "--date-column=Booked On";

  private final String account = "shop:" + UUID.randomUUID();

  @BeforeAll
  static void askForTokens() throws IOException {
    IMPORT.server.askForTokens(
        caller("all", "read write deposit admin"),
        caller("blind", "write deposit"),
        caller("payer", "write"),
        caller("shop", "read write deposit", "shop:"));
  }

  @BeforeEach
  void seeAll() {
    IMPORT.server.as("all");
  }

  private String file(String... dates) {
    return "+,booked_on~"
        + Stream.of(dates)
            .map(date -> "deposit,,%s,1,\"%s\"~".formatted(account, date))
            .collect(Collectors.joining());
  }

  /** Returns the date of each of the account's transactions, or a dash where it has none. */
  private List<String> booked() {
    return IMPORT.server.as("all").blocks(account).stream()
        .skip(1)
        .map(Block::getTransaction)
        .map(one -> one.hasEffectiveAt() ? Timestamps.toString(one.getEffectiveAt()) : "-")
        .map(date -> date.replace("T00:00:00Z", ""))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2025-03-14 | 2025/3/14; 2025.03.14; 20250314; 2025年3月14日; 2025. 3. 14.; 45730; 45730.0
          2025-03-14 | 14/03/2025; 14.3.2025; 03-14-2025; 3/14/25; 14 03 2025; Fri 14/03/2025; 3/14/2025 0:00
          2025-03-14 | 14 Mar 2025; 14-MAR-25; March 14, 2025; Mar. 14th 2025; 2025-Mar-14; 14Mar2025; Friday, March 14, 2025
          2025-03-14 | 14. März 2025; 14. Mrz 25; 14 mars 2025; 14 de marzo de 2025; mar 14 marzo 2025; 14 maart 2025
          2025-03-14 | 2025-03-14T00:00:00Z; 2025-03-14 12:00 AM; 2025-03-13T19:00-05:00; 14.03.2025 01:00 Europe/Berlin
          2025-03-14T14:30:00Z | 2025-03-14 14:30; 3/14/2025 2:30:00 PM; 14 Mar 2025, 2:30 p.m.; 45730,6041666667; 20250314T143000Z
          2025-03-14T14:30:00Z | 2025-03-14 20:00:00+0530; 2025-03-14 15:30:00 +01; 2025-03-14 20:00 GMT+5:30; 2025-03-14 14:30 UTC
          2025-03-14T14:30:00Z | Fri, 14 Mar 2025 14:30:00 GMT; 2025-03-14T15:30+01:00[Europe/Paris]; 2025-03-14 14:30:00 +0000 UTC
          2025-03-14T14:30:00Z | Fri Mar 14 2025 15:30:00 GMT+0100 (Central European Time); March 14, 2025 at 2:30 PM
          2025-03-14T14:30:00.123456Z | 2025-03-14 14:30:00.123456789; 2025-03-14T14:30:00,123456Z
          1999-12-31 | 12/31/99; 31 Dec 99; 36525
          none | 2025-02-30; 31/04/2025; 2025-03-14 24:30; 2025-03-14 13:30 PM; 2025-03-14 14:30 CST; March 2025; 14 Mar
          none | 1741910400; 2025; 14/03/025; 14 jui 2025; 2025-03-14 2025-03-15; soon; #####; 14 Mar 2025 noon
          """)
  void datesAreReadAsPeopleSaveThem(String meant, String spellings) {
    for (String text : Splitter.on("; ").split(spellings)) {
      assertThat(
              DateText.readings(text).values().stream()
                  .map(date -> date.in(ZoneOffset.UTC).toString().replace("T00:00:00Z", ""))
                  .distinct())
          .as(text)
          .isEqualTo(meant.equals("none") ? List.of() : List.of(meant));
    }
  }

  @Test
  void theWholeFileSettlesTheOrderOrAFlagDoes() {
    assertThat(IMPORT.stops(file("01/02/2025", "03/03/2025"), FLAG))
        .contains(
            "line 2",
            "ambiguous",
            "--date-format dd/MM/yyyy it is 2025-02-01",
            "MM/dd/yyyy it is 2025-01-02");
    assertThat(IMPORT.stops(file("31/01/25"), FLAG)).contains("yy/MM/dd it is 2031-01-25");
    assertThat(IMPORT.stops(file("13/01/2025", "01/13/2025"), FLAG))
        .contains("line 2", "line 3", "--date-format");
    assertThat(IMPORT.stops(file("13/01/2025", "01/13/2025"), FLAG, "--date-format=dd/MM/yyyy"))
        .contains("line 3")
        .doesNotContain("line 2");

    IMPORT.posts(file("01/02/2025", "13/02/2025"), FLAG);
    IMPORT.posts(file("04/04/2025"), FLAG);
    IMPORT.posts(file("1/2/25"), FLAG, "--date-format=%m/%d/%y");
    IMPORT.posts(file("05062025"), FLAG, "--date-format=ddMMyyyy", "--time-zone=Europe/Paris");
    IMPORT.posts(file("44268"), FLAG, "--date-format=serial-1904");
    assertThat(booked())
        .containsExactly(
            "2025-02-01",
            "2025-02-13",
            "2025-04-04",
            "2025-01-02",
            "2025-06-04T22:00:00Z",
            "2025-03-14");
  }

  @Test
  void whatIsNoOneMomentStopsTheFile() {
    assertThat(
            IMPORT.stops(
                file("", "2025-03-30 02:30", "2025-10-26 02:30", "1969-12-31", "n/a"),
                FLAG,
                "--time-zone=Europe/Paris"))
        .contains(
            "line 2: the date is missing",
            "skipped",
            "twice showed",
            "1970",
            "line 6: \"n/a\" is not a date");
    assertThat(IMPORT.stops(file("2025-01-01"), "--date-column=day"))
        .contains("\"day\"", "\"booked_on\"");
    assertThat(IMPORT.run(file("2025-01-01"), FLAG, "--date-format=DDMMYYYY").err())
        .contains("d for the day");
    assertThat(
            IMPORT
                .run(file("2025-01-01 02:30 IST"), FLAG, "--date-format=yyyy-MM-dd HH:mm z")
                .err())
        .contains("would guess");
    assertThat(IMPORT.run(file("2025-01-01"), "--date-format=dd/MM/yyyy").err())
        .contains("needs --date-column");
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "blind", "shop"})
  void nextMonthsFilePostsAndTheSameDatesInAnotherFormDoNot(String token) {
    IMPORT.server.as(token);
    IMPORT.posts(file("2025-01-31", "2025-01-31"), FLAG);

    assertThat(IMPORT.posts(file("2025-02-28", "2025-02-28"), FLAG)).contains("2 applied");
    assertThat(IMPORT.posts(file("31 Jan 2025", "31.01.2025"), FLAG)).contains("2 already applied");
    IMPORT.run(file("45688", "45688"), FLAG);
    IMPORT.run(file("2025-01-31", "2025-01-31"), FLAG, "--time-zone=Asia/Tokyo");
    assertThat(booked()).containsExactly("2025-01-31", "2025-01-31", "2025-02-28", "2025-02-28");
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "blind", "shop"})
  void aFileThatWasPostedWithoutDatesIsNeverPaidAgainWithThem(String token) {
    String ownKeys =
        "+,idempotency_key,booked_on~deposit,,%1$s,2,%1$s,2025-01-31".formatted(account);
    IMPORT.server.as(token);
    IMPORT.posts(file("2025-01-30", "2025-01-31"));
    IMPORT.posts(ownKeys);
    IMPORT.posts("+~deposit,,%s,1".formatted(account));

    for (String again : List.of(file("2025-01-30", "2025-01-31"), ownKeys, file("2025-01-31"))) {
      Cli run = IMPORT.run(again, FLAG);
      assertThat(run.out()).as(run.err()).contains(" 0 applied", "0 refused");
      assertThat(run.err())
          .contains("without their date")
          .doesNotContain("--run-id", "clear the key");
    }
    assertThat(IMPORT.stops(file("45687", "45688"), FLAG))
        .contains("--same-payments")
        .doesNotContain("--run-id");
    IMPORT.run(file("45687", "45688"), FLAG, "--same-payments");
    assertThat(booked()).containsExactly("-", "-", "-", "-");
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "shop"})
  void norOneThatWasPostedWithThemWhenTheyAreLeftOutOrReadOtherwise(String token) {
    IMPORT.server.as(token);
    IMPORT.posts(file("01/02/2025"), FLAG, "--date-format=dd/MM/yyyy");

    assertThat(IMPORT.stops(file("01/02/2025"))).contains("imported before with --date-column");
    assertThat(IMPORT.stops(file("01/02/2025"), FLAG, "--date-format=MM/dd/yyyy"))
        .contains("read in another way");
    assertThat(booked()).containsExactly("2025-02-01");
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "blind", "shop"})
  void norOneWhoseFirstRowsWereRefusedWithTheirKeysLeftFree(String token) {
    IMPORT.server.write(Items.deposit(account, "9"));
    String text =
        "+,booked_on~"
            + "deposit,,%sx,1,2025-01-31~".formatted(account).repeat(300)
            + "withdraw,%s,,1,2025-01-31".formatted(account);
    IMPORT.server.as("payer");
    assertThat(IMPORT.run(text).out()).contains("1 applied", "300 refused");
    IMPORT.server.as(token);
    assertThat(IMPORT.run(text, FLAG).out()).contains("300 applied, 1 already applied");
    assertThat(booked()).containsExactly("-", "-");
  }

  @Test
  void norOneThatWasRefusedWithItsDatesAndThenPostedWithout() {
    IMPORT.server.write(Items.closeBefore("2020-01-01T00:00:00Z"));
    assertThat(IMPORT.run(file("2019-01-14"), FLAG).err())
        .contains("PERIOD_CLOSED", "nor run it without --date-column");
    IMPORT.posts(file("2019-01-14"));
    assertThat(IMPORT.stops(file("2019-01-14"), FLAG))
        .contains("both with dates and without")
        .doesNotContain("Mend");
    assertThat(booked()).containsExactly("-");
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "blind"})
  void norOneWhoseTimesWereSavedAgainInAnotherForm(String token) {
    IMPORT.server.as(token);
    IMPORT.posts(file("2025-10-26 02:30:42"), FLAG);
    for (String again : List.of("10/26/2025 2:30", "2025-10-26", "2025-10-26 02:30:42+02:00")) {
      assertThat(IMPORT.stops(file(again), FLAG)).contains("--same-payments");
    }
    assertThat(booked()).containsExactly("2025-10-26T02:30:42Z");
  }

  @Test
  void aFileWhoseFirstRowsAreInTheFutureCanBeRunAgain() {
    String text =
        file(
            Stream.concat(Collections.nCopies(70, "2999-01-01").stream(), Stream.of("2025-01-01"))
                .toArray(String[]::new));
    IMPORT.run(text, FLAG);
    assertThat(IMPORT.run(text, FLAG).out()).contains("0 applied, 1 already applied, 70 refused");
  }

  @Test
  void aRefusedRowKeepsItsZone() throws IOException {
    Path refused = IMPORT.server.file(account.replace(':', '-') + ".csv");
    IMPORT.run(
        "+,booked_on~withdraw,%s,,1,2025-04-01".formatted(account),
        FLAG,
        "--time-zone=America/New_York",
        "--refused",
        refused);
    IMPORT.server.write(Items.deposit(account, "9"));
    IMPORT.posts(Files.readString(refused), FLAG);
    assertThat(booked()).containsExactly("-", "2025-04-01T04:00:00Z");
  }

  @Test
  void oneKeyUnderTwoDatesIsTwoPayments() {
    String rent = "+,idempotency_key,booked_on~deposit,,%1$s,2,%1$s,".formatted(account);
    IMPORT.posts(rent + "2025-01-31", FLAG);

    assertThat(IMPORT.run(rent + "2025-02-28", FLAG).err()).contains("IDEMPOTENCY_KEY_REUSED");
    assertThat(IMPORT.posts(rent + "2025-02-28")).contains("1 already applied");
  }

  @Test
  void aRefusedRowKeepsItsDateInAFormThatNeedsNoOther() throws IOException {
    IMPORT.server.write(Items.closeBefore("2020-01-01T00:00:00Z"));
    String text = file("02/01/2019", "13/01/2025", "13/01/2999");
    Path refused = IMPORT.server.file(account.replace(':', '-') + ".csv");

    assertThat(IMPORT.run(text, FLAG, "--dry-run").err())
        .contains("line 2: PERIOD_CLOSED", "line 4: INVALID_REQUEST");
    assertThat(IMPORT.run(text, FLAG, "--refused", refused).err())
        .contains("with the same --date-column");
    String mended =
        Files.readString(refused).replace("2019-01-02T", "2020-01-02T").replace("2999-", "2026-");
    assertThat(IMPORT.posts(mended, FLAG, "--date-format=ddMMyyyy")).contains("2 applied");
    IMPORT.run(text, FLAG);
    assertThat(booked()).containsExactly("2025-01-13", "2020-01-02", "2026-01-13");
  }
}
