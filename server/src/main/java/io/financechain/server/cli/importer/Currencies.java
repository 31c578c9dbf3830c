package io.financechain.server.cli.importer;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import io.financechain.server.ledger.Assets;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The signs that people write beside an amount: an ISO 4217 code, or a symbol. */
final class Currencies {
  /** Each symbol in capitals, and then all that it may stand for. */
  private static final Map<String, List<String>> SYMBOLS =
      """
      $ USD CAD AUD NZD SGD HKD MXN ARS CLP COP UYU TWD DOP JMD TTD BBD BSD BZD BMD BND FJD GYD \
      KYD LRD NAD SBD SRD XCD
      £ GBP EGP FKP GIP SHP SSP SYP
      ¥ JPY CNY
      ￥ JPY CNY
      KR SEK NOK DKK ISK
      KR. SEK NOK DKK ISK
      RS INR PKR LKR NPR MUR SCR
      RS. INR PKR LKR NPR MUR SCR
      C$ CAD NIO
      ₩ KRW KPW
      FR. CHF
      € EUR
      US$ USD
      CA$ CAD
      A$ AUD
      AU$ AUD
      NZ$ NZD
      HK$ HKD
      S$ SGD
      MX$ MXN
      NT$ TWD
      R$ BRL
      CN¥ CNY
      JP¥ JPY
      円 JPY
      ₹ INR
      ₽ RUB
      ₺ TRY
      ₴ UAH
      ₪ ILS
      ₦ NGN
      ₱ PHP
      ₫ VND
      ฿ THB
      Zł PLN
      Kč CZK
      FT HUF
      """
          .lines()
          .map(Splitter.on(' ')::splitToList)
          .collect(
              Collectors.toUnmodifiableMap(
                  line -> line.get(0), line -> line.subList(1, line.size())));

  private Currencies() {}

  static boolean isSign(String text) {
    return !meanings(text).isEmpty();
  }

  /** Returns the currencies that a sign may stand for. */
  static List<String> meanings(String sign) {
    String capitals = Ascii.toUpperCase(sign);
    return Assets.currency(capitals) != null
        ? List.of(capitals)
        : SYMBOLS.getOrDefault(capitals, List.of());
  }
}
