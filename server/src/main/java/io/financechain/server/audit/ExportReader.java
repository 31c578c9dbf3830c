package io.financechain.server.audit;

import com.google.protobuf.ByteString;
import io.financechain.format.VerificationException;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads an export a line at a time: a header, then transactions, then a checkpoint. */
final class ExportReader implements Pages.Source {
  private final JsonLines lines;
  private final ExportedTransactions quick = new ExportedTransactions();
  private JsonLines.@Nullable Line ahead;
  private long transactions;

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
  @Override
  public @Nullable Recorded next() throws IOException, VerificationException {
    JsonLines.Line following = lines.next();
    if (ahead == null || following == null) {
      return null;
    }
    JsonLines.Line line = ahead;
    ahead = following;
    transactions++;
    ByteString record = quick.record(line.text());
    return record != null
        ? Recorded.parse(record)
        : Recorded.of(line.parse(Transaction.newBuilder(), "transaction " + transactions).build());
  }

  Checkpoint checkpoint() throws VerificationException {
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
