package io.financechain.server.cli.importer;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.cli.importer.Importing.HEADER;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.financechain.server.Cli;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that could be misread are stopped, and those that cannot go through. */
class MisreadsTest {
  @RegisterExtension static final Importing IMPORT = new Importing();

  /** It stands for each @ in a file. */
  private final String account = "user:" + UUID.randomUUID();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          +~deposit,,@,"1,200"~deposit,,@,"2,500"~deposit,,@,"10,00"~     | 2 | decimal mark | --decimal comma
          type;to;amount~deposit;@;10.00~deposit;@;1.200~                 | 3 | decimal mark | --decimal point
          type;to;amount~deposit;@;1,200~deposit;@;9,00~deposit;@;10,00~  | 2 | decimal mark | --decimal comma
          type;to;amount~deposit;@;1,200~deposit;@;1.000,50~              | 2 | decimal mark | --decimal comma
          {"type":"deposit","to":"@","amount":"1.250"}~{"type":"deposit","to":"@","amount":"2,50"} | 1 | decimal mark | --decimal comma
          +,note~deposit,,@,1,200.00~                                     | 2 | split        | --allow-odd-rows
          +,reference~deposit,,@,5,rent~deposit,,@,12,000~                | 3 | split        | --allow-odd-rows
          +,note,ref~deposit,,@,1,200,000~                                | 2 | split        | --allow-odd-rows
          +,note~deposit,,@,10,50~                                        | 2 | split        | --allow-odd-rows
          +,note~deposit,,@,$1,200.00~                                    | 2 | split        | --allow-odd-rows
          type,amount,to,note~deposit,1,200,@~                            | 2 | split        | --allow-odd-rows
          +,note~deposit,,@,1250.00,rent~deposit,,@,12                    | 3 | cut off      | --allow-odd-rows
          +,Status~deposit,,@,1,Approved~deposit,,@,1,Failed~             | 3 | Failed       | --ignore-column Status
          +,Status~deposit,,@,1,~deposit,,@,1,Approved~                   | 2 | empty        | --ignore-column Status
          +,Status~deposit,,@,1,Due~deposit,,@,1,Completed~               | 3 | Completed    | --ignore-column Status
          +,state~deposit,,@,1,pending~                                   | 2 | pending      | --ignore-column state
          +,Dr/Cr~deposit,,@,1,DR~                                        | 2 | round        | --ignore-column 'Dr/Cr'
          +,sign~deposit,,@,1.00,-~                                       | 2 | round        | --ignore-column sign
          +,Fee~deposit,,@,10.00,0.30~                                    | 2 | amount       | --ignore-column Fee
          +,cancelled~deposit,,@,1,TRUE~                                  | 2 | TRUE         | --ignore-column cancelled
          +,remark~deposit,,@,1,DO NOT PAY~                               | 2 | DO NOT PAY   | --ignore-column remark
          +,Beneficiary~deposit,,@,1,eve~                                 | 2 | two columns  | --ignore-column Beneficiary
          +,currency,ccy~deposit,,@,1,USD,EUR~                            | 2 | two columns  | --ignore-column ccy
          +,ccy~deposit,,@,1,US Dollar~                                   | 2 | not the code | --ignore-column ccy
          {"type":"deposit","to":"@","amount":1,"voided":true}            | 1 | voided       | --ignore-column voided
          {"type":"deposit","payee":100.0,"amount":1}                     | 1 | mangled      | --allow-odd-ids
          +~deposit,,@,5~deposit,,Total,5~                                | 3 | totals       | --allow-odd-ids
          +~deposit,,4000123456789010,5~                                  | 2 | 15 digits    | --allow-odd-ids
          +~deposit,,@,£5~                                                | 2 | USD          | --ignore-currency
          +,currency~deposit,,@,€5,USD~                                   | 2 | USD          | --ignore-currency
          +~deposit,,@,5~deposit,,@,5 EUR~                                | 3 | holds USD    | --ignore-currency
          +~deposit,,@,5~Total,,,5~                                       | 3 | totals       | --skip-totals
          +~deposit,,@,"1,200.00"~,,Subtotal,"1,200"~deposit,,@,5~        | 3 | totals       | --skip-totals
          +~deposit,,@,5~,,,5~                                            | 3 | totals       | --skip-totals
          {"type":"deposit","to":"@","amount":1}~{"total":1}              | 2 | totals       | --skip-totals
          +,idempotency_key,date~deposit,,@,1,@,2030-01-11~deposit,,@,1,@,2030-01-18~ | 3 | line 2 | --same-payments
          """)
  void aStopNamesTheLineTheCauseAndTheFlagThatOverridesIt(
      String file, int line, String cause, String flag) {
    String text = file.replace("@", account);

    assertThat(IMPORT.stops(text)).contains("line " + line + ": ", cause, flag);
    assertThat(IMPORT.posts(text, (Object[]) flag.replace("'", "").split(" ", -1)))
        .doesNotContain(": 0 applied");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          +~deposit,,@,"1,200"~deposit,,@,0.50~deposit,,@,1.25~                 | 1201.75 USD
          +~deposit,,@,"1,200"~deposit,,@,"2,500.50"~                           | 3700.50 USD
          type;to;amount;ccy~deposit;@;1,250;KWD~deposit;@;0,125;KWD~deposit;@;0,500;KWD~ | 1.875 KWD
          +,note,date~deposit,,@,1,rent,2030-01-11~deposit,,@,2~                | 3.00 USD
          +,invoice~deposit,,@,1.50,101~deposit,,@,2.50,102~deposit,,@,3,103~   | 7.00 USD
          +,Line No~deposit,,@,10,1~deposit,,@,20,2~                            | 30.00 USD
          +,Status,Direction,Fee,cancelled,State~deposit,,@,1,Approved,Credit,0.00,no,CA~ | 1.00 USD
          +,status~deposit,,@,1,Completed~deposit,,@,1,OK~                      | 2.00 USD
          +,source,Payee~deposit,,@,1,card,@~                                   | 1.00 USD
          +,Currency Code~deposit,,@,500,JPY~                                   | 500 JPY
          Transaction Type,Payer,Beneficiary,Amt,CCY~deposit,,@,5,eur~          | 5.00 EUR
          type,account,amount~deposit,@,5~withdraw,@,2~                         | 3.00 USD
          {"type":"deposit","payee":"@","amount":"¥500","currency_code":"JPY"}  | 500 JPY
          type,to,Amount (EUR)~deposit,@,5~                                     | 5.00 EUR
          type,to,amount_usd~deposit,@,5~                                       | 5.00 USD
          type;to;Amount in €~deposit;@;1.200,50 €~                             | 1200.50 EUR
          +~deposit,,@,"$1,200.00"~deposit,,@,USD 5~deposit,,@,$.50~            | 1205.50 USD
          +~deposit,,@,1~TYPE,Origin,Destination,Amount~deposit,,@,2~           | 3.00 USD
          """)
  void aFileThatIsPlainNeedsNoFlag(String file, String balance) {
    IMPORT.posts(file.replace("@", account));

    assertThat(IMPORT.holds(account)).isEqualTo(balance);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          type,to,Price~deposit,a,5~              | line 1: the column amount is missing
          type,to,Amount (¢)~deposit,a,5~         | line 1: the column amount is missing
          Pay run~to,amount~a,5~                  | line 2: the column type is missing
          type,Who,amount~deposit,a,5~            | line 1: the column destination is missing
          +~deposit,,a,($5.00)~                   | line 2: amount "($5.00)" must not be negative
          +~deposit,,a,$-5~                       | line 2: amount "$-5" must not be negative
          +~deposit,,a,1.23E+05~                  | line 2: amount "1.23E+05" has an exponent
          +~,,,(USD)~deposit,,a,5~                | line 2: type must be
          // May~{"type":"deposit"}               | line 2 is a JSON object
          +~deposit,,a,5 CR~                      | line 2: amount "5 CR" is not a number
          +~deposit,,a,Rs.500~                    | line 2: amount "Rs.500" is not a number
          type,to,Amount (EUR)~deposit,a,5~type,to,Amount (USD)~deposit,b,5~ | line 3: this is a second header
          """)
  void whatCannotBeReadIsNamed(String file, String message) {
    assertThat(IMPORT.stops(file)).contains(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "#REF!|#N/A|#DIV/0!|#NAME?|#WERT!|#NV|#¡VALOR!|#ЗНАЧ!|#N/D|#SPILL!|####|Err:502",
        "nan|NaN|null|NULL|None|undefined|N/A|<NA>|(blank)|[object Object]|\\N|-|TRUE",
        "100.0|1e+05|1.23E+11|1E5|1,234|1-Mar|Mar-24|3/4/2030|01.02.2030|2030-01-02 00:00:00|'007",
        "a\u00a0b|a\u200bb|a\u202eb|\u200eab|a\u00adb|a\u2060b|a\u3164|a\u2009b|a\u200db|a  b",
        "MÃ¼ller|M√ºller|Oâ€™Brien|Ð˜Ð²Ð°Ð½|b\u043eb|ｂｏｂ"
      })
  void aMangledIdOrKeyIsAStop(String list) {
    List<String> ids = Splitter.on('|').splitToList(list);

    for (String row : List.of("withdraw;@;;1;", "deposit;;@;1;", "deposit;;a;1;@")) {
      String rows = ids.stream().map(id -> row.replace("@", id)).collect(Collectors.joining("~"));
      assertThat(IMPORT.stops("type;from;to;amount;idempotency_key~" + rows).lines())
          .filteredOn(line -> line.contains("--allow-odd-ids"))
          .hasSameSizeAs(ids);
    }
  }

  @Test
  void idsThatPeopleReallyHaveGoThrough() {
    List<String> ids =
        Splitter.on('|')
            .splitToList(
                "100|007|0|#1001|#general|12-34-56|4000123456789010|4000123456789012|Müller|JOÃO"
                    + "|Ñandú|Łódź|Иван|山田|علی\u200cرضا|Ann O’Brien|l’école|Nan|May|a@b.example"
                    + "|12e456|10.0.0.1|shop:total|DE89370400440532013000|❤\ufe0f");
    String rows = ids.stream().map(id -> "~deposit,," + id + ",1").collect(Collectors.joining());

    assertThat(IMPORT.posts("+" + rows)).contains(ids.size() + " applied");
  }

  @Test
  void aGuessedEncodingMayShapeANoteButNoId() throws IOException {
    byte[] mac = (HEADER + "\ndeposit,,Jürgen,1\n").getBytes("x-MacRoman");

    Cli guessed = IMPORT.run(mac);

    assertThat(guessed.status()).isEqualTo(1);
    assertThat(guessed.err()).contains("line 2", "\"Jürgen\" in MacRoman", "--encoding");
    assertThat(IMPORT.run(mac, "--encoding", "MacRoman").out()).contains("1 applied");
    assertThat(IMPORT.holds("Jürgen")).isEqualTo("1.00 USD");
    byte[] note = (HEADER + ",note\ndeposit,," + account + ",1,café\n").getBytes("windows-1252");
    assertThat(IMPORT.run(note).out()).contains("1 applied");
  }

  @Test
  void aCurrencyMustBeThatOfTheAccount() {
    IMPORT.server.write(deposit(account, "1", "EUR"));

    assertThat(IMPORT.stops("+~deposit,," + account + ",$5")).contains("line 2", "holds EUR");
    assertThat(IMPORT.stops("type,to,Amount (USD)~deposit," + account + ",5"))
        .contains("holds EUR");
  }
}
