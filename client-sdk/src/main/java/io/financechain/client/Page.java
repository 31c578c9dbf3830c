package io.financechain.client;

import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a list, and the way to the rest.
 *
 * @param <T> the kind of row
 */
public final class Page<T> {
  private final List<T> items;
  private final String nextToken;
  private final Function<String, CompletableFuture<Page<T>>> pages;

  Page(List<T> items, String nextToken, Function<String, CompletableFuture<Page<T>>> pages) {
    this.items = items;
    this.nextToken = nextToken;
    this.pages = pages;
  }

  /** Returns a last page, as for a test. */
  public static <T> Page<T> of(List<T> items) {
    return new Page<>(
        List.copyOf(items),
        "",
        token -> CompletableFuture.failedFuture(new NoSuchElementException(token)));
  }

  /** Returns the rows. */
  public List<T> items() {
    return items;
  }

  /** Returns whether more pages follow. In a search that can be so after an empty one. */
  public boolean hasNext() {
    return !nextToken.isEmpty();
  }

  /**
   * Fetches the next page.
   *
   * @throws NoSuchElementException if this is the last
   */
  public CompletableFuture<Page<T>> nextAsync() {
    return pages.apply(required(nextToken));
  }

  static String required(String nextToken) {
    if (nextToken.isEmpty()) {
      throw new NoSuchElementException("this is the last page");
    }
    return nextToken;
  }

  /** Returns all rows, and fetches each page only when a row of it is asked for. */
  static <T> Stream<T> stream(Supplier<CompletableFuture<Page<T>>> first) {
    return Blocking.stream(
        new Supplier<@Nullable T>() {
          private @Nullable Page<T> page;
          private int place;

          @Override
          public @Nullable T get() {
            while (page == null || (place == page.items.size() && page.hasNext())) {
              page = Blocking.await(page == null ? first.get() : page.nextAsync());
              place = 0;
            }
            return place < page.items.size() ? page.items.get(place++) : null;
          }
        });
  }
}
