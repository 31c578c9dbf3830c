package io.financechain.server.auth;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import com.google.protobuf.util.JsonFormat;
import io.financechain.format.Sha256;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Disk;
import io.financechain.server.store.StorageException;
import io.financechain.server.store.v1.AuthRecord;
import io.financechain.server.store.v1.TokenRecord;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The file of `--auth`. It holds each token's SHA-256, which for 256 random bits is enough. */
public final class TokenFile {
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N} _.@/-]{0,63}");
  private static final int TOKEN_BYTES = 32;

  private final Path path;

  /** A token as the file has it. */
  public record Token(Caller caller, String sha256, String created) {}

  public TokenFile(Path path) {
    this.path = path;
  }

  /** Throws {@link StorageException} if the file cannot be read or any of it is wrong. */
  public List<Token> read() {
    return parse(text());
  }

  /** Adds a token, makes the file if there is none, and returns the token itself. */
  public String create(Caller caller) {
    if (!NAME.matcher(caller.name()).matches()) {
      throw RefusalException.invalid(
          "a token's name is 1 to 64 letters, digits, spaces or _ . @ / -");
    }
    byte[] secret = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(secret);
    String token = "fc_" + Base64.getUrlEncoder().withoutPadding().encodeToString(secret);
    change(
        tokens -> {
          if (tokens.stream().anyMatch(other -> other.caller().name().equals(caller.name()))) {
            throw RefusalException.invalid(
                "a token named " + Refusal.quote(caller.name()) + " exists already");
          }
          tokens.add(
              new Token(
                  caller, sha256(token), Instant.now().truncatedTo(ChronoUnit.SECONDS).toString()));
        });
    return token;
  }

  public void revoke(String name) {
    change(
        tokens -> {
          if (!tokens.removeIf(token -> token.caller().name().equals(name))) {
            // What was typed may be a token, so it is not repeated.
            throw RefusalException.invalid("no token has that name; 'token list' shows the names");
          }
        });
  }

  static String sha256(String token) {
    return HexFormat.of().formatHex(Sha256.of(ByteString.copyFromUtf8(token)).toByteArray());
  }

  String text() {
    try {
      return Files.readString(path);
    } catch (IOException e) {
      throw new StorageException("cannot read the auth file, which 'token create' makes", e);
    }
  }

  List<Token> parse(String text) {
    try {
      return Messages.parse(text, AuthRecord.newBuilder()).getTokensList().stream()
          .map(TokenFile::token)
          .toList();
    } catch (RefusalException | IllegalArgumentException e) {
      throw new StorageException(path + " is not a valid auth file", e);
    }
  }

  /** A lock beside the file keeps two commands from undoing each other. */
  private void change(Consumer<List<Token>> change) {
    try {
      Disk.requireFolderOf(path);
      Path file = Files.exists(path) ? path.toRealPath() : path;
      synchronized (TokenFile.class) {
        try (FileChannel lock =
            FileChannel.open(
                file.resolveSibling(file.getFileName() + ".lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE)) {
          lock.lock();
          // An empty file is what mktemp and touch make.
          List<Token> tokens =
              new ArrayList<>(Files.exists(file) && Files.size(file) > 0 ? read() : List.of());
          change.accept(tokens);
          AuthRecord.Builder record = AuthRecord.newBuilder();
          tokens.forEach(token -> record.addTokens(record(token)));
          Disk.replace(
              file,
              (JsonFormat.printer().preservingProtoFieldNames().print(record) + "\n")
                  .getBytes(UTF_8));
        }
      }
    } catch (IOException e) {
      throw new StorageException("cannot write the auth file", e);
    }
    Uninterruptibles.sleepUninterruptibly(LiveTokens.POLL.multipliedBy(3));
  }

  private static Token token(TokenRecord record) {
    checkArgument(record.getSha256().matches("[0-9a-f]{64}"), "a sha256 is not 64 hex digits");
    Set<Scope> scopes = EnumSet.noneOf(Scope.class);
    for (String word : record.getScopesList()) {
      Scope scope = Scope.named(word);
      if (scope == null) {
        throw new IllegalArgumentException("the scope " + Refusal.quote(word) + " is unknown");
      }
      scopes.add(scope);
    }
    return new Token(
        new Caller(
            record.getName(),
            scopes,
            record.getAccountsList(),
            record.getNamespace(),
            record.getLedgersList()),
        record.getSha256(),
        record.getCreated());
  }

  private static TokenRecord.Builder record(Token token) {
    return TokenRecord.newBuilder()
        .setName(token.caller().name())
        .setSha256(token.sha256())
        .addAllScopes(token.caller().scopes().stream().map(Scope::toString).toList())
        .addAllAccounts(token.caller().prefixes())
        .setNamespace(token.caller().namespace())
        .addAllLedgers(token.caller().ledgers())
        .setCreated(token.created());
  }
}
