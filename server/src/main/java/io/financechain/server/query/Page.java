package io.financechain.server.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.financechain.format.Sha256;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Supplier;

/**
 * One page of a list, bounded in rows and bytes (AIP-158).
 *
 * <p>A token holds the position of the next row, not a count, so writes between pages make no row
 * repeat or go missing. A checksum ties it to its ledger and to the request's other fields.
 */
public final class Page<T extends Message> {
  private static final int DEFAULT_ROWS = 100;
  private static final int MAX_ROWS = 1000;
  private static final int MAX_BYTES = 2 << 20;
  private static final int CHECKSUM_BYTES = 8;

  private final String scope;
  private final int maxRows;
  private final String start;
  private final List<T> rows = new ArrayList<>();
  private long bytes;
  private String nextToken = "";

  /** The scope is whatever must stay the same from page to page. */
  Page(View view, int size, String token, Object... scope) {

    this.scope = view.header().getLedgerId() + Arrays.toString(scope);
    this.maxRows = rows(size);
    this.start = token.isEmpty() ? "" : position(token);
  }

  /** Returns how many rows a `page_size` asks for, or refuses it. */
  public static int rows(int size) {
    if (size < 0 || size > MAX_ROWS) {
      throw RefusalException.invalid(
          "page_size must be 0 to the limit of " + MAX_ROWS + " rows, but is " + size);
    }
    return size == 0 ? DEFAULT_ROWS : size;
  }

  /** Returns the position of this page's first row, or empty on the first page. */
  String start() {
    return start;
  }

  /** Returns that position as a number, or the given one on the first page. */
  long startOr(long first) {
    if (start.isEmpty()) {
      return first;
    }
    if (!start.matches("[0-9]{1,18}")) {
      throw badToken();
    }
    return Long.parseLong(start);
  }

  /** Adds a row and returns true; or, if the page is full, makes it the next page's first. */
  boolean add(T row, Object position) {
    return addAt(row, position::toString);
  }

  /** The same, for a position that takes work to make. */
  boolean addAt(T row, Supplier<String> position) {
    bytes += row.getSerializedSize();
    if (rows.size() == maxRows || (bytes > MAX_BYTES && !rows.isEmpty())) {
      nextToken = token(position.get());
      return false;
    }
    rows.add(row);
    return true;
  }

  /** Ends the page though it is not full, as it has done enough work. */
  void stopAt(Object position) {
    nextToken = token(position.toString());
  }

  List<T> rows() {
    return rows;
  }

  String nextToken() {
    return nextToken;
  }

  private String token(String position) {
    ByteString checksum =
        Sha256.of(ByteString.copyFromUtf8(scope + position)).substring(0, CHECKSUM_BYTES);
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(checksum.concat(ByteString.copyFromUtf8(position)).toByteArray());
  }

  private String position(String token) {
    byte[] decoded;
    try {
      decoded = Base64.getUrlDecoder().decode(token);
    } catch (IllegalArgumentException e) {
      throw badToken();
    }
    if (decoded.length <= CHECKSUM_BYTES) {
      throw badToken();
    }
    String position = new String(decoded, CHECKSUM_BYTES, decoded.length - CHECKSUM_BYTES, UTF_8);
    if (!token(position).equals(token)) {
      throw badToken();
    }
    return position;
  }

  static RefusalException badToken() {
    return RefusalException.invalid(
        "page_token did not come from this list, on this ledger and with these parameters");
  }
}
