package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.io.MoreFiles;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The file of the rows that the ledger refused. It appears only if there are some, and when it is
 * whole.
 */
public final class RefusedRows implements AutoCloseable {
  private final CheckedFile file;
  private final Path wanted;
  private final Path draft;
  private final Writer out;
  private boolean empty = true;

  /** Fails now, before anything is posted, if the file could not be written. */
  public RefusedRows(CheckedFile file, @Nullable Path given, Path original) throws IOException {
    this.file = file;
    String name =
        MoreFiles.getNameWithoutExtension(original).replaceFirst("(-[0-9]+)?\\.refused$", "")
            + ".refused"
            + file.layout.extension();
    boolean isPipe = !Files.isRegularFile(original) || original.startsWith("/dev");
    this.wanted = given != null ? given : isPipe ? Path.of(name) : original.resolveSibling(name);
    try {
      this.draft = Files.createTempFile(Disk.requireFolderOf(wanted), ".import-", ".part");
    } catch (IOException e) {
      throw new FileException(
          "refused rows could not go to " + wanted + " (--refused names another place)", e);
    }
    draft.toFile().deleteOnExit();
    this.out = Files.newBufferedWriter(draft);
    out.write(file.layout.refusedHeader());
  }

  /** Adds a row that was sent under a key, which it keeps or not. */
  void add(Row row, String key, boolean keepsKey, String reason) throws IOException {
    Map<Column, String> cells = new EnumMap<>(row.cells());
    // A symbol that names no one asset stays, to be held against the mended row's accounts.
    String symbol =
        row.signs().isEmpty() || cells.containsKey(Column.ASSET) ? "" : " " + row.signs().get(0);
    cells.put(
        Column.AMOUNT,
        requireNonNullElse(file.layout.usualMark(), file.mark)
                .write(requireNonNull(row.amount(file.mark)))
            + symbol);
    cells.put(Column.IDEMPOTENCY_KEY, keepsKey ? key : "");
    out.write(
        file.layout.refusedLine(
            cells,
            file.dates == null ? row : file.dates.inIso(row),
            reason,
            RefusedAs.of(row, key)));
    empty = false;
  }

  /**
   * Returns the file, or null if no row was refused. It never overwrites one that someone may be
   * mending.
   */
  public @Nullable Path finish() throws IOException {
    out.close();
    if (empty) {
      return null;
    }
    Path place = wanted;
    for (int number = 2; Files.exists(place) && Files.mismatch(place, draft) >= 0; number++) {
      place =
          wanted.resolveSibling(
              String.valueOf(wanted.getFileName())
                  .replaceFirst("((\\.refused)?\\.[^.]*)?$", "-" + number + "$1"));
    }
    Disk.move(draft, place);
    return place;
  }

  @Override
  public void close() throws IOException {
    out.close();
    Files.deleteIfExists(draft);
  }
}
