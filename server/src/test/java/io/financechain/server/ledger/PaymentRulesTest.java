package io.financechain.server.ledger;

import static io.financechain.server.ledger.RuleTables.check;

import org.junit.jupiter.api.Test;

/** The rules of version 2, as {@link RuleTables}. */
class PaymentRulesTest {
  private static final String MAX = "1701411834604692317316873037158841057.27";

  @Test
  void upToMovesWhatIsAvailable() {
    check(
        """
        transfer a b - up_to=true       | ACCOUNT_NOT_FOUND
        1 open a USD 50                 | a=0.00
        2 transfer a b 5 up_to=true     | b=0.00
        3 deposit a 10                  | a=10.00
        4 hold a b 3                    | a=10.00/3.00
        transfer a b -                  | INVALID_AMOUNT
        transfer a b 0.001 up_to=true   | INVALID_AMOUNT
        transfer a a 1 up_to=true       | SAME_ACCOUNT
        5 transfer a b 2 up_to=true     | a=8.00/3.00 b=2.00
        6 withdraw a 99 up_to=true      | a=3.00/3.00
        7 withdraw a 10                 | a=-7.00/3.00
        8 withdraw a - up_to=true       |
        9 post >a:20 a>b:~ b>c:1~ b>:~  | a=3.00/3.00 b=0.00 c=1.00
        post >a:1~                      | INVALID_REQUEST
        10 status b CLOSED              |
        transfer a b - up_to=true       | ACCOUNT_CLOSED
        11 status a FROZEN              |
        withdraw a - up_to=true         | ACCOUNT_FROZEN
        """);
  }

  @Test
  void fallbacksPayInOrder() {
    check(
        """
        1 post >promo:5 >cash:10              | cash=10.00 promo=5.00
        2 limit promo 100                     |
        3 open yen JPY                        | yen=0
        4 open card USD 20                    | card=0.00
        5 status card FROZEN                  |
        transfer promo shop 1 else=cash,cash  | INVALID_REQUEST
        transfer promo shop 1 else=promo      | INVALID_REQUEST
        transfer promo shop 1 else=1,2,3,4,5,6,7,8,9 | INVALID_REQUEST
        transfer promo shop 1 else=           | INVALID_REQUEST
        transfer promo shop 1 else=ghost      | ACCOUNT_NOT_FOUND
        transfer promo shop 1 else=yen        | ASSET_MISMATCH
        transfer promo shop 1 else=card       | ACCOUNT_FROZEN
        transfer promo cash 1 else=cash       | SAME_ACCOUNT
        transfer promo shop 15.01 else=cash   | INSUFFICIENT_FUNDS
        6 transfer promo shop 2 else=cash     | promo=3.00 shop=2.00
        7 transfer promo shop 4 else=cash     | cash=9.00 promo=0.00 shop=6.00
        8 status card ACTIVE                  |
        9 transfer promo shop 2 else=cash,card up_to=true | cash=7.00 shop=8.00
        10 transfer promo shop 12 else=cash,card | card=-5.00 cash=0.00 shop=20.00
        11 transfer card shop 3 else=promo    | promo=-3.00 shop=23.00
        12 transfer promo shop 9 else=card up_to=true |
        13 post >cash:1 cash+shop>out:~       | out=24.00 shop=0.00
        """);
  }

  @Test
  void conditions() {
    check(
        """
        deposit a 1 a.height=1             | CONDITION_FAILED
        1 deposit a 10 a.height=0 a.max_balance=10 | a=10.00
        deposit a 10 a.height=0            | CONDITION_FAILED
        deposit a 0.01 a.max_balance=10    | CONDITION_FAILED
        deposit a 1 a.max_balance=99.001   | INVALID_AMOUNT
        deposit a 1 a.max_balance=1e3      | INVALID_AMOUNT
        deposit a 1 a.max_balance=         | INVALID_AMOUNT
        deposit a 1 a.height=-1            | INVALID_REQUEST
        deposit a 1 typo.max_balance=99    | CONDITION_FAILED
        withdraw a 99 a.height=7           | CONDITION_FAILED
        withdraw a 99 a.min_available=0    | INSUFFICIENT_FUNDS
        reverse 9 a.height=7               | TRANSACTION_NOT_FOUND
        hold a b 4 a.min_available=6.01    | CONDITION_FAILED
        2 hold a b 4 a.min_available=6     | a=10.00/4.00
        deposit c 1 a.min_available=7      | CONDITION_FAILED
        3 deposit c 1 a.height=2           | c=1.00
        4 limit a 50 a.height=2            |
        withdraw a 12 a.min_available=-5.99 | CONDITION_FAILED
        5 withdraw a 12 a.min_available=-6 a.max_balance=-2 | a=-2.00/4.00
        6 release 2 a.min_available=-2     | a=-2.00
        define GEM 0 a.height=1            | CONDITION_FAILED
        """);
  }

  @Test
  void refundsNeverPassTheirOriginal() {
    check(
        """
        refund 1 1                    | TRANSACTION_NOT_FOUND
        1 deposit a 100               | a=100.00
        2 post a>shop:50 shop>fee:5   | a=50.00 fee=5.00 shop=45.00
        refund 2                      | INVALID_REQUEST
        refund 2 20                   | INVALID_REQUEST
        refund 2 20 -1                | INVALID_AMOUNT
        refund 2 20 0.001             | INVALID_AMOUNT
        refund 2 50.01 0              | REFUND_TOO_LARGE
        refund 2 50 0                 | INSUFFICIENT_FUNDS
        3 refund 2 20 2               | a=70.00 fee=3.00 shop=27.00
        refund 3 1 1                  | NOT_REVERSIBLE
        reverse 3                     | NOT_REVERSIBLE
        refund 2 0 3.01               | REFUND_TOO_LARGE
        4 refund 2 0 3                | fee=0.00 shop=30.00
        5 status fee CLOSED           |
        6 refund 2 0 0                |
        7 reverse 2                   | a=100.00 shop=0.00
        reverse 2                     | ALREADY_REVERSED
        refund 2 0 0                  | ALREADY_REVERSED
        8 refund 7 10                 | a=90.00 shop=10.00
        9 refund 7 20                 | a=70.00 shop=30.00
        refund 7 0.01                 | REFUND_TOO_LARGE
        reverse 7                     | ALREADY_REVERSED
        refund 5 1                    | NOT_REVERSIBLE
        10 refund 1 70                | a=0.00
        """);
  }

  @Test
  void aHoldThatStaysOpen() {
    check(
        """
        1 deposit a 100               | a=100.00
        2 hold a b 10 60              | a=100.00/10.00
        3 capture 2 4 keep_open=true  | a=96.00/6.00 b=4.00
        capture 2 6.01                | INVALID_AMOUNT
        4 capture 2 - keep_open=true  | a=90.00 b=10.00
        capture 2 0.01 keep_open=true | INVALID_AMOUNT
        adjust 2 -                    | INVALID_REQUEST
        adjust 1 5                    | HOLD_NOT_FOUND
        adjust 2 0.001                | INVALID_AMOUNT
        adjust 2 90.01                | INSUFFICIENT_FUNDS
        5 adjust 2 90                 | a=90.00/90.00
        6 status a FROZEN             |
        7 adjust 2 30 50              | a=90.00/30.00
        adjust 2 31                   | ACCOUNT_FROZEN
        adjust 2 29 51                | ACCOUNT_FROZEN
        8 status a ACTIVE             |
        9 adjust 2 - 100              |
        wait 99999999                 |
        expire 2                      | INVALID_REQUEST
        10 capture 2 5 keep_open=true | a=85.00/25.00 b=15.00
        11 refund 10 1                | a=86.00/25.00 b=14.00
        wait 1                        |
        adjust 2 - 100                | HOLD_NOT_OPEN
        12 expire 2                   | a=86.00
        adjust 2 1                    | HOLD_NOT_OPEN
        """);
  }

  @Test
  void aHoldThatPaysOut() {
    check(
        """
        1 deposit a 10                | a=10.00
        hold a - 5                    | INVALID_REQUEST
        hold a b 5 external=true      | INVALID_REQUEST
        hold a - 11 external=true     | INSUFFICIENT_FUNDS
        2 hold a - 5 external=true    | a=10.00/5.00
        3 capture 2 2 keep_open=true  | a=8.00/3.00
        4 capture 2                   | a=5.00
        5 reverse 4                   | a=8.00
        6 hold a - 0 external=true    |
        7 withdraw a 8                | a=0.00
        status a CLOSED               | ACCOUNT_NOT_EMPTY
        """);
  }

  @Test
  void theSumOfCapturesFits128Bits() {
    check(
        """
        1 deposit a MAX               | a=MAX
        2 hold a - MAX external=true  | a=MAX/MAX
        3 capture 2 - keep_open=true  | a=0.00
        4 deposit a 1                 | a=1.00
        adjust 2 1                    | BALANCE_OVERFLOW
        5 deposit b MAX               | b=MAX
        transfer a b - up_to=true     | BALANCE_OVERFLOW
        6 post a+b>:~                 | a=0.00 b=0.00
        """
            .replace("MAX", MAX));
  }

  @Test
  void aStrictLedger() {
    check(
        """
        1 post >a:10             | a=10.00
        2 hold a late 1          | a=10.00/1.00
        post a>a2:1!             | INVALID_REQUEST
        ledger                   | INVALID_REQUEST
        3 ledger strict=true     |
        deposit typo 1           | ACCOUNT_NOT_FOUND
        transfer a typo 1        | ACCOUNT_NOT_FOUND
        transfer a typo - up_to=true | ACCOUNT_NOT_FOUND
        hold a typo 1            | ACCOUNT_NOT_FOUND
        capture 2                | ACCOUNT_NOT_FOUND
        post a>:1                | INVALID_REQUEST
        post >a:1                | INVALID_REQUEST
        4 post >a:2! a>:1!       | a=11.00/1.00
        open .                   | INVALID_REQUEST
        open ..                  | INVALID_REQUEST
        open la\u200bte          | INVALID_REQUEST
        open la\u00a0te          | INVALID_REQUEST
        open late\udb40\udc41    | INVALID_REQUEST
        5 open late              | late=0.00
        6 capture 2              | a=10.00 late=1.00
        7 reverse 4              | a=9.00
        8 ledger closed_before=900000 |
        deposit typo 1           | ACCOUNT_NOT_FOUND
        9 ledger strict=false    |
        10 deposit . 1           | .=1.00
        """);
  }

  @Test
  void aClosedPeriodOnlyGrowsAndNotPastThePresent() {
    check(
        """
        ledger closed_before=0         | INVALID_REQUEST
        ledger closed_before=1000001   | INVALID_REQUEST
        1 ledger closed_before=1000000 |
        2 ledger strict=true           |
        ledger closed_before=999999    | INVALID_REQUEST
        3 ledger closed_before=1000000 |
        """);
  }
}
