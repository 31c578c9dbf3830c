package io.financechain.server.app;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The flags of `serve` that change what logback.xml sets. */
public final class LogOptions {
  enum Format {
    TEXT,
    JSON
  }

  @Option(
      names = "--log-format",
      defaultValue = "text",
      paramLabel = "FORMAT",
      description = "text, or json for an object a line. Default: text")
  Format format;

  @Option(
      names = "--log-requests",
      description = "Log each call with its request id, actor, outcome and time.")
  boolean requests;

  public static void onlyWarnings() {
    ((LoggerContext) LoggerFactory.getILoggerFactory())
        .getLogger("io.financechain")
        .setLevel(Level.WARN);
  }

  public void apply() {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    if (requests) {
      context.getLogger("io.financechain.requests").setLevel(Level.DEBUG);
    }
    if (format == Format.JSON) {
      JsonLog json = new JsonLog();
      json.setContext(context);
      json.start();
      ((OutputStreamAppender<ILoggingEvent>)
              context.getLogger(Logger.ROOT_LOGGER_NAME).getAppender("stderr"))
          .setEncoder(json);
    }
  }
}
