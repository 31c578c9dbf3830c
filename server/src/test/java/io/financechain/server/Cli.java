package io.financechain.server;

import io.financechain.server.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import java.util.stream.Stream;

/** The result of a command that was run in this process. */
public record Cli(int status, String out, String err) {
  public static Cli run(Object... words) {
    return runIn(Map.of(), words);
  }

  public static Cli runIn(Map<String, String> environment, Object... words) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] texts = Stream.of(words).map(Object::toString).toArray(String[]::new);
    int status =
        Main.commandLine(environment, texts)
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(texts);
    return new Cli(status, out.toString(), err.toString());
  }
}
