package io.financechain.server.audit;

import io.financechain.format.VerificationException;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads an export a line at a time: a header, then transactions, then a checkpoint. */
final class ExportReader {
  private final JsonLines lines;
  private JsonLines.@Nullable Line ahead;

  ExportReader(InputStream in) throws IOException {
    this.lines = new JsonLines(in);
  }

  Header header() throws IOException, VerificationException {
    JsonLines.Line first = lines.next();
    if (first == null) {
      throw new VerificationException("the export is empty");
    }
    ahead = lines.next();
    return first.parse(Header.newBuilder(), "the header of an export").build();
  }

  /** Returns the next transaction, or null if only the last line is left. */
  @Nullable Transaction next(long expectedSequence) throws IOException, VerificationException {
    JsonLines.Line following = lines.next();
    if (ahead == null || following == null) {
      return null;
    }
    JsonLines.Line line = ahead;
    ahead = following;
    return line.parse(Transaction.newBuilder(), "transaction " + expectedSequence).build();
  }

  Checkpoint checkpoint(long transactions) throws VerificationException {
    if (ahead == null
        || !ahead.text().contains("\"root_hash\"")
        || ahead.text().contains("\"rules_version\"")) {
      throw new VerificationException(
          "the export is cut off: it does not end in a checkpoint, and is checked only up to transaction "
              + transactions);
    }
    return ahead.parse(Checkpoint.newBuilder(), "a checkpoint").build();
  }
}
