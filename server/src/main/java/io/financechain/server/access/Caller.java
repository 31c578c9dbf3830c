package io.financechain.server.access;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.Sets;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.financechain.format.Proposals;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The bearer of a token.
 *
 * @param name the journal records it as the actor
 * @param prefixes of the accounts that it is limited to; with none, it covers all
 * @param namespace that of its idempotency keys
 * @param ledgers the names of those that it is limited to; with none, it covers all
 * @param rate in writes a second; null for no limit
 */
public record Caller(
    String name,
    Set<Scope> scopes,
    List<String> prefixes,
    String namespace,
    List<String> ledgers,
    @Nullable BigDecimal rate) {
  /** Whoever calls a server that asks for no token. */
  public static final Caller ANYONE = new Caller("", Set.of(Scope.values()), List.of(), "");

  /** Each forwarded call needs one on both nodes. */
  private static final LoadingCache<Caller, String> FINGERPRINTS =
      CacheBuilder.newBuilder().weakKeys().build(CacheLoader.from(Caller::hashRights));

  /** Throws {@link RefusalException} for a prefix, namespace or ledger that could not be meant. */
  public Caller {
    scopes = Sets.immutableEnumSet(scopes);
    prefixes = prefixes.stream().map(Proposals::accountId).toList();
    for (String prefix : prefixes) {
      if (prefix.isEmpty()) {
        throw RefusalException.invalid("an account prefix must not be empty: it would cover all");
      }
      Names.checkLength("an account prefix", prefix);
    }
    Names.checkLength("the name", name);
    Names.checkLength("the namespace", namespace);
    ledgers = List.copyOf(ledgers);
    ledgers.forEach(Names::checkLedger);
  }

  /** Makes one with no rate. */
  public Caller(
      String name,
      Set<Scope> scopes,
      List<String> prefixes,
      String namespace,
      List<String> ledgers) {
    this(name, scopes, prefixes, namespace, ledgers, null);
  }

  /** Makes one that covers all ledgers. */
  public Caller(String name, Set<Scope> scopes, List<String> prefixes, String namespace) {
    this(name, scopes, prefixes, namespace, List.of());
  }

  /** Reads a rate, or throws {@link RefusalException}. */
  public static BigDecimal parseRate(String text) {
    if (!text.matches("(?=.*[1-9])[0-9]{1,9}(\\.[0-9]{1,3})?")) {
      throw RefusalException.invalid(
          "a rate is a number of writes a second above 0, such as 100 or 0.5, but this is "
              + Refusal.quote(text));
    }
    return new BigDecimal(text);
  }

  /** Returns whether the server asks for no token. */
  @SuppressWarnings("ReferenceEquality") // A token with the same rights is still a token.
  public boolean isAnyone() {
    return this == ANYONE;
  }

  public boolean coversLedger(String ledger) {
    return ledgers.isEmpty() || ledgers.contains(ledger);
  }

  /** Refuses unless it covers the ledger, whether that exists or not. */
  public void requireCoversLedger(String ledger) {
    if (!coversLedger(ledger)) {
      throw denied("ledger " + Refusal.quote(ledger) + " is not among this token's ledgers");
    }
  }

  /** Refuses unless it has the scope for the whole of every ledger. */
  public void requireAllLedgers(Scope scope, String deed) {
    requireUnlimited(scope, deed);
    if (!ledgers.isEmpty()) {
      throw denied(deed + " needs a token that is not limited to some ledgers");
    }
  }

  /**
   * Returns a hash of who it is and what it may do, which its rate is no part of. Nodes of
   * different versions compare it.
   */
  public String fingerprint() {
    return FINGERPRINTS.getUnchecked(this);
  }

  private String hashRights() {
    Hasher hash = Hashing.sha256().newHasher();
    for (Collection<?> part : List.of(List.of(name, namespace), scopes, prefixes, ledgers)) {
      hash.putInt(part.size());
      for (Object item : part) {
        hash.putInt(item.toString().length()).putUnencodedChars(item.toString());
      }
    }
    return hash.hash().toString();
  }

  public boolean isLimited() {
    return !prefixes.isEmpty();
  }

  /** Returns whether it may debit and read an account, whose id is in its normal form. */
  public boolean covers(String accountId) {
    return !isLimited() || prefixes.stream().anyMatch(accountId::startsWith);
  }

  /** Refuses unless it has the scope. */
  public void require(Scope scope, String deed) {
    if (!scopes.contains(scope)) {
      throw denied(deed + " needs a token with the scope " + scope);
    }
  }

  /** Refuses unless it covers the account. */
  public void requireCovers(String accountId) {
    if (!covers(accountId)) {
      throw RefusalException.ofAccount(
          PERMISSION_DENIED, accountId, "is not among this token's accounts");
    }
  }

  /** Refuses unless it has the scope for the whole ledger. */
  public void requireUnlimited(Scope scope, String deed) {
    require(scope, deed);
    if (isLimited()) {
      throw denied(deed + " needs a token that is not limited to some accounts");
    }
  }

  /** Refuses unless it may do anything at all with a ledger. */
  public void requireLedgerScope() {
    if (scopes.stream().allMatch(scope -> scope == Scope.METRICS)) {
      throw denied("this needs a token with the scope read, write, deposit or admin");
    }
  }

  static RefusalException denied(String message) {
    return new RefusalException(PERMISSION_DENIED, message);
  }
}
