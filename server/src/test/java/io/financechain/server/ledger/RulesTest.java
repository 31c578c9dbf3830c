package io.financechain.server.ledger;

import static io.financechain.server.ledger.RuleTables.check;

import org.junit.jupiter.api.Test;

/** The rules of version 1, as {@link RuleTables}. */
class RulesTest {
  private static final String MAX = "1701411834604692317316873037158841057.27";

  @Test
  void transfers() {
    check(
        """
        1 deposit a 10       | a=10.00
        2 deposit yen 5 JPY  | yen=5
        3 open shut          | shut=0.00
        4 status shut CLOSED |
        5 status a FROZEN    |
        transfer x yen 99.001  | ACCOUNT_NOT_FOUND
        transfer a yen 99.001  | ASSET_MISMATCH
        transfer a shut 99.001 | INVALID_AMOUNT
        transfer a shut 99     | ACCOUNT_FROZEN
        6 deposit a 0.500      | a=10.50
        7 status a ACTIVE      |
        transfer a shut 99     | ACCOUNT_CLOSED
        transfer a a 99        | INSUFFICIENT_FUNDS
        transfer a a 10.50     | SAME_ACCOUNT
        8 transfer a 0 10.50   | 0=10.50 a=0.00
        withdraw a 0.01        | INSUFFICIENT_FUNDS
        9 withdraw a 0         |
        10 transfer yen new 5.0 | new=5 yen=0
        11 deposit new 1       | new=6
        deposit new 1 USD      | ASSET_MISMATCH
        deposit new 0.5        | INVALID_AMOUNT
        """);
  }

  @Test
  void theEdgesOf128Bits() {
    check(
        """
        deposit a 1701411834604692317316873037158841057.28 | INVALID_AMOUNT
        1 deposit a MAX     | a=MAX
        deposit a 0.01      | BALANCE_OVERFLOW
        2 open b USD MAX    | b=0.00
        transfer b a 0.01   | BALANCE_OVERFLOW
        3 hold b a 0.01     | b=0.00/0.01
        capture 3           | BALANCE_OVERFLOW
        4 release 3         | b=0.00
        5 withdraw b MAX    | b=-MAX
        withdraw b 0.01     | INSUFFICIENT_FUNDS
        6 limit a MAX       |
        7 hold a b MAX      | a=MAX/MAX
        hold a b 0.01       | BALANCE_OVERFLOW
        """
            .replace("MAX", MAX));
  }

  @Test
  void assets() {
    check(
        """
        deposit a 1 GOLD  | ASSET_NOT_FOUND
        open a GOLD       | ASSET_NOT_FOUND
        define EUR 2      | ASSET_EXISTS
        1 define GOLD 18  |
        define GOLD 18    | ASSET_EXISTS
        2 deposit a 0.000000000000000001 GOLD | a=0.000000000000000001
        3 define XAU 3    |
        4 deposit b 1 KWD | b=1.000
        5 reverse 4       | b=0.000
        """);
  }

  @Test
  void legsApplyInOrderAllOrNone() {
    check(
        """
        post a>b:1 >a:1            | ACCOUNT_NOT_FOUND
        1 post >a:10 a>b:7 b>fee:1 | a=3.00 b=6.00 fee=1.00
        post a>c:5 b>a:2           | INSUFFICIENT_FUNDS
        2 post b>a:2 a>c:5 c>:1    | a=0.00 b=4.00 c=4.00
        3 deposit pool 900 JPY     | pool=900
        post b>x:1 pool>x:150      | ASSET_MISMATCH
        4 post b>x:1 pool>y:150    | b=3.00 pool=750 x=1.00 y=150
        """);
  }

  @Test
  void reversals() {
    check(
        """
        reverse 1            | TRANSACTION_NOT_FOUND
        1 post >a:10 a>b:10  | a=0.00 b=10.00
        2 hold b c 1         | b=10.00/1.00
        reverse 2            | NOT_REVERSIBLE
        reverse 1            | INSUFFICIENT_FUNDS
        3 capture 2          | b=9.00 c=1.00
        4 reverse 3          | b=10.00 c=0.00
        5 reverse 1          | b=0.00
        reverse 1            | ALREADY_REVERSED
        6 reverse 5          | b=10.00
        """);
  }

  @Test
  void holds() {
    check(
        """
        hold a b 1         | ACCOUNT_NOT_FOUND
        1 deposit a 10     | a=10.00
        2 open yen JPY     | yen=0
        hold a yen 11.001  | ASSET_MISMATCH
        hold a a 11.001    | INVALID_AMOUNT
        hold a a 11        | INSUFFICIENT_FUNDS
        hold a a 6         | SAME_ACCOUNT
        3 hold a b 6       | a=10.00/6.00
        withdraw a 4.01    | INSUFFICIENT_FUNDS
        capture 9          | HOLD_NOT_FOUND
        capture 1          | HOLD_NOT_FOUND
        4 status a FROZEN  |
        hold a b 1         | ACCOUNT_FROZEN
        capture 3 6.01     | INVALID_AMOUNT
        capture 3 2.5      | ACCOUNT_FROZEN
        5 status a ACTIVE  |
        6 capture 3 2.5    | a=7.50 b=2.50
        capture 3          | HOLD_NOT_OPEN
        release 3          | HOLD_NOT_OPEN
        7 hold a late 1    | a=7.50/1.00
        8 open late JPY    | late=0
        capture 7          | ASSET_MISMATCH
        9 status a FROZEN  |
        10 release 7       | a=7.50
        """);
  }

  @Test
  void aHoldEndsAtItsTimeEvenBeforeItsExpiryIsWritten() {
    check(
        """
        1 deposit a 10   | a=10.00
        2 hold a b 1 5   | a=10.00/1.00
        3 hold a b 2 5   | a=10.00/3.00
        wait 4999999     |
        expire 2         | INVALID_REQUEST
        4 capture 3      | a=8.00/1.00 b=2.00
        wait 1           |
        capture 2        | HOLD_NOT_OPEN
        release 2        | HOLD_NOT_OPEN
        expire 3         | HOLD_NOT_OPEN
        5 expire 2       | a=8.00
        """);
  }

  @Test
  void overdrafts() {
    check(
        """
        open a USD 0.001  | INVALID_AMOUNT
        1 open a USD 10   | a=0.00
        open a            | ACCOUNT_EXISTS
        2 hold a b 4      | a=0.00/4.00
        withdraw a 6.01   | INSUFFICIENT_FUNDS
        3 withdraw a 6    | a=-6.00/4.00
        4 limit a 0       |
        withdraw a 0.01   | INSUFFICIENT_FUNDS
        5 capture 2       | a=-10.00 b=4.00
        6 deposit a 1     | a=-9.00
        """);
  }

  @Test
  void closing() {
    check(
        """
        status a CLOSED   | ACCOUNT_NOT_FOUND
        1 deposit a 1     | a=1.00
        2 hold a b 0      |
        status a CLOSED   | ACCOUNT_NOT_EMPTY
        3 withdraw a 1    | a=0.00
        status a CLOSED   | ACCOUNT_NOT_EMPTY
        4 release 2       |
        5 deposit b 1     | b=1.00
        6 hold b a 1      | b=1.00/1.00
        7 status a CLOSED |
        status a ACTIVE   | ACCOUNT_CLOSED
        limit a 1         | ACCOUNT_CLOSED
        deposit a 0       | ACCOUNT_CLOSED
        withdraw a 0      | ACCOUNT_CLOSED
        hold b a 0        | ACCOUNT_CLOSED
        capture 6         | ACCOUNT_CLOSED
        reverse 3         | ACCOUNT_CLOSED
        open a            | ACCOUNT_EXISTS
        8 release 6       | b=1.00
        """);
  }
}
