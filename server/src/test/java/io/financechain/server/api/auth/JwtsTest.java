package io.financechain.server.api.auth;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import io.financechain.server.api.limits.Capacity;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class JwtsTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private ECKey key;
  private HttpServer issuer;

  @BeforeEach
  void startIssuer() throws IOException, JOSEException {
    key = new ECKeyGenerator(Curve.P_256).keyID("one").generate();
    issuer = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    issuer.createContext(
        "/keys",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(new JWKSet(key).toString().getBytes(UTF_8));
          exchange.close();
        });
    issuer.start();
    server.access.jwtIssuer = "the-issuer";
    server.access.jwtAudience = "ledger";
    server.access.jwks = "http://127.0.0.1:" + issuer.getAddress().getPort() + "/keys";
    server.restart();
  }

  @AfterEach
  void stopIssuer() {
    issuer.stop(0);
  }

  private JWTClaimsSet.Builder claims() {
    return new JWTClaimsSet.Builder()
        .issuer("the-issuer")
        .audience(List.of("other", "ledger"))
        .subject("app")
        .claim("exp", server.clock.instant().getEpochSecond() + 60)
        .claim("scope", "openid read financechain:deposit");
  }

  private static String sign(JWTClaimsSet.Builder claims, JWSAlgorithm algorithm, JWSSigner signer)
      throws JOSEException {
    SignedJWT jwt =
        new SignedJWT(new JWSHeader.Builder(algorithm).keyID("one").build(), claims.build());
    jwt.sign(signer);
    return jwt.serialize();
  }

  private String sign(JWTClaimsSet.Builder claims) throws JOSEException {
    return sign(claims, JWSAlgorithm.ES256, new ECDSASigner(key));
  }

  @Test
  void itsClaimsGiveTheScopesAccountsAndNamespaceUntilItExpires() throws JOSEException {
    server
        .as(sign(claims().claim("accounts", List.of("shop:")).claim("key_namespace", "n")))
        .write(keyed("k", deposit("shop:a", "1")));

    assertThat(server.transaction(1))
        .extracting(Transaction::getActor, Transaction::getKeyNamespace)
        .containsExactly("jwt:app", "n");
    assertThat(server.attempt(withdraw("shop:a", "1"))).isEqualTo("PERMISSION_DENIED");
    assertThat(server.http("GET", "/v1/accounts/other", "")).startsWith("403");
    server.clock.advance(Duration.ofSeconds(66));
    assertThat(server.http("GET", "/v1/accounts/shop:a", "")).startsWith("401").contains("Expired");
    assertThat(log.text()).contains("jwt:app").doesNotContain(server.token);
  }

  @Test
  void scopesComeFromAnotherClaimOnlyIfTheFlagNamesIt() throws JOSEException {
    server.as(
        sign(
            claims()
                .claim("scope", "read")
                .claim("roles", List.of("financechain:deposit", "helpdesk read"))));
    assertThat(server.attempt(deposit("a", "1"))).isEqualTo("PERMISSION_DENIED");
    server.access.jwtScopeClaims = List.of("roles");
    server.restart();
    assertThat(server.attempt(deposit("a", "1"))).isEqualTo("OK");
    assertThat(server.http("GET", "/v1/accounts/a", "")).startsWith("403");
  }

  @Test
  void aClaimKeepsItToItsLedgers() throws JOSEException {
    assertThat(server.as(sign(claims().claim("ledgers", List.of("eu")))).attempt(deposit("a", "1")))
        .isEqualTo("PERMISSION_DENIED");
    assertThat(
            server
                .as(sign(claims().claim("ledgers", List.of("eu", "default"))))
                .write(deposit("a", "1"))
                .getSequence())
        .isEqualTo(1);
  }

  @Test
  void aLongOneWorksAtBothPorts() throws JOSEException {
    for (int bytes : List.of(7_000, 23_000)) {
      server.as(sign(claims().claim("groups", "g".repeat(bytes))));

      assertThat(server.http("POST", "/event", "type=deposit&destination=a&amount=1"))
          .startsWith("201");
      assertThat(server.cli("deposit", "a", "1").err()).isEmpty();
    }
  }

  @Test
  void aLimitThatIsNullOrGivenTwiceIsRefused() throws JOSEException {
    for (String limit :
        List.of(
            "\"accounts\":null",
            "\"ledgers\":null",
            "\"accounts\":[null]",
            "\"ledgers\":[\"\"]",
            "\"accounts\":{}",
            "\"accounts\":[\"shop:\"],\"accounts\":null")) {
      JWSObject jwt =
          new JWSObject(
              new JWSHeader.Builder(JWSAlgorithm.ES256).keyID("one").build(),
              new Payload("{" + limit + "," + claims().build().toString().substring(1)));
      jwt.sign(new ECDSASigner(key));

      assertThat(server.as(jwt.serialize()).attempt(deposit("a", "1")))
          .as(limit)
          .isEqualTo("UNAUTHENTICATED");
    }
  }

  @Test
  void allJwtsOfASubjectHaveOneShareOfTheServer() throws JOSEException {
    server.capacity = new Capacity(100, 100, 2, 1 << 20, 1 << 20, Duration.ofHours(1));
    server.restart();
    server.as(sign(claims())).write(deposit("a", "1"));
    assertThat(server.stub().watch(WatchRequest.getDefaultInstance()).hasNext()).isTrue();

    assertThat(
            TestServer.refusal(
                server.as(sign(claims().jwtID("2"))).stub().watch(WatchRequest.getDefaultInstance())
                    ::next))
        .startsWith("OVERLOADED");
    server.as(sign(claims().subject("other")));
    assertThat(server.stub().watch(WatchRequest.getDefaultInstance()).hasNext()).isTrue();
  }

  @Test
  void anyOtherIsRefused() throws JOSEException {
    List<String> tokens =
        List.of(
            sign(claims().issuer("another")),
            sign(claims().issuer(null)),
            sign(claims().audience("another")),
            sign(claims().claim("aud", null)),
            sign(claims().claim("exp", null)),
            sign(claims().claim("nbf", server.clock.instant().getEpochSecond() + 30)),
            sign(claims().subject(null)),
            sign(claims().claim("accounts", List.of())),
            sign(claims().claim("accounts", "")),
            sign(claims().claim("accounts", 7)),
            sign(claims().claim("ledgers", List.of())),
            sign(
                claims(),
                JWSAlgorithm.ES256,
                new ECDSASigner(new ECKeyGenerator(Curve.P_256).generate())),
            sign(claims(), JWSAlgorithm.HS256, new MACSigner(key.toPublicKey().getEncoded())),
            new PlainJWT(claims().build()).serialize(),
            "bnVsbA.bnVsbA.bnVsbA",
            "..");

    assertThat(tokens)
        .allSatisfy(
            token ->
                assertThat(server.as(token).attempt(deposit("a", "1")))
                    .isEqualTo("UNAUTHENTICATED"));
    assertThat(server.as(sign(claims())).ledger().getSequence()).isZero();
  }

  @Test
  void withoutTheIssuersKeysNobodyGetsInAndCallersMayRetry() throws JOSEException {
    issuer.removeContext("/keys");

    assertThat(server.as(sign(claims())).attempt(deposit("a", "1"))).isEqualTo("AUTH_UNAVAILABLE");
  }

  @Test
  void theKeysMayBeAFileAndTokensWorkBesideThem() throws IOException, JOSEException {
    server.access.jwks =
        Files.writeString(server.file("keys.json"), "\ufeff" + new JWKSet(key) + "\r\n", UTF_16LE)
            .toString();
    server.askForTokens(TestServer.caller("root", "read"));

    assertThat(
            server.as(sign(claims())).http("POST", "/event", "type=deposit&destination=a&amount=1"))
        .startsWith("201");
    assertThat(server.as("root").balance("a")).isEqualTo("1.00");
  }
}
