package io.financechain.server.api.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.access.Caller;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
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
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The file of `--auth`. It holds each token's SHA-256, which for 256 random bits is enough. */
public final class TokenFile {
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N} _.@/-]{0,63}");
  private static final int TOKEN_BYTES = 32;

  private final Path path;

  /**
   * A token as the file has it.
   *
   * @param emptied the names of its limits that are there but empty. With any, it can do nothing,
   *     whatever the caller says
   */
  public record Token(Caller caller, String sha256, String created, Set<String> emptied) {
    public static final String ACCOUNTS = "accounts";
    public static final String LEDGERS = "ledgers";
    public static final String RATE = "rate";

    /** Returns its rate as a JSON number, or null if it has no such limit. */
    public @Nullable String rate() {
      if (emptied.contains(RATE)) {
        return "0";
      }
      return caller.rate() == null ? null : caller.rate().toPlainString();
    }
  }

  public TokenFile(Path path) {
    this.path = path;
  }

  /** Throws {@link FileException} if the file cannot be read or any of it is wrong. */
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
                  caller,
                  sha256(token),
                  Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
                  Set.of()));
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
      return TextFiles.read(path);
    } catch (IOException e) {
      throw new FileException("cannot read the auth file, which 'token create' makes", e);
    }
  }

  List<Token> parse(String text) {
    try {
      return TokenJson.parse(text);
    } catch (RefusalException | IllegalArgumentException e) {
      throw new FileException(path + " is not a valid auth file", e);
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
              new ArrayList<>(Files.exists(file) && !text().isBlank() ? read() : List.of());
          change.accept(tokens);
          Disk.replace(file, TokenJson.print(tokens).getBytes(UTF_8));
        }
      }
    } catch (IOException e) {
      throw new FileException("cannot write the auth file", e);
    }
    Uninterruptibles.sleepUninterruptibly(LiveTokens.POLL.multipliedBy(3));
  }
}
