package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.client.StatementCheck;
import io.financechain.client.StatementSummary;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.server.json.Json;
import io.financechain.v1.StatementLine;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Iterator;
import java.util.function.LongConsumer;

/** A statement with its proofs, as JSON Lines. */
public final class StatementFile {
  private StatementFile() {}

  /** Writes the file, and returns its first line. */
  public static StatementLine write(
      OutputStream file, Iterator<StatementLine> lines, LongConsumer progress) throws IOException {
    Writer out = new BufferedWriter(new OutputStreamWriter(file, UTF_8));
    StatementLine first = lines.next();
    out.append(Json.print(first)).append('\n');
    for (long count = 0; lines.hasNext(); count++) {
      out.append(Json.print(lines.next())).append('\n');
      progress.accept(count);
    }
    out.flush();
    return first;
  }

  public static StatementSummary verify(InputStream file, Verifier verifier, LongConsumer progress)
      throws IOException, VerificationException {
    JsonLines lines = new JsonLines(file);
    JsonLines.Line first = lines.next();
    if (first == null) {
      throw new VerificationException("the statement is empty");
    }
    StatementCheck check = verifier.beginStatement(parse(first));
    for (JsonLines.Line line = lines.next(); line != null; line = lines.next()) {
      check.add(parse(line));
      progress.accept(line.number());
    }
    return check.finish();
  }

  private static StatementLine parse(JsonLines.Line line) throws VerificationException {
    return line.parse(StatementLine.newBuilder(), "a line of a statement").build();
  }
}
