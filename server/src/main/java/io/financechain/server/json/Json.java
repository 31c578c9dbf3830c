package io.financechain.server.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.common.base.Ascii;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.TypeRegistry;
import com.google.protobuf.util.JsonFormat;
import com.google.rpc.ErrorInfo;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Strict reading and compact printing. */
public final class Json {
  private static final int MAX_DEPTH = 32;

  /** More than any valid request has. An empty object takes a hundred bytes once it is parsed. */
  private static final int MAX_TOKENS = 720_000;

  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:\\\\|u00(26|27|3c|3d|3e))");
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          // Callers choose the keys of metadata, and a shared table of names would keep them.
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxTokenCount(MAX_TOKENS)
                  .build())
          .build();
  private static final JsonFormat.Printer PRINTER =
      JsonFormat.printer()
          .usingTypeRegistry(TypeRegistry.newBuilder().add(ErrorInfo.getDescriptor()).build())
          .preservingProtoFieldNames()
          .includingDefaultValueFields(PrintedFields.always())
          .sortingMapKeys()
          .omittingInsignificantWhitespace();

  private Json() {}

  /**
   * Reads one member of an object. The parser is at the start of its value, and must be left at the
   * end.
   */
  public interface MemberReader {
    void read(String name, JsonParser parser) throws IOException;
  }

  /**
   * Reads text that is exactly one JSON object with no key repeated, or throws {@link
   * RefusalException}.
   */
  public static void readObject(String text, MemberReader members) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw RefusalException.invalid("expected a JSON object");
      }
      readMembers(parser, members);
      if (parser.nextToken() != null) {
        throw RefusalException.invalid("there is more after the JSON object");
      }
    } catch (StreamConstraintsException e) {
      throw RefusalException.invalid(
          "the JSON is past a limit: " + e.getOriginalMessage().replaceAll(", from `.*`", ""));
    } catch (JsonProcessingException e) {
      throw RefusalException.invalid("invalid JSON" + place(e.getLocation()) + ": " + cause(e));
    } catch (IOException e) {
      throw new UncheckedIOException("reading a string cannot fail", e);
    }
  }

  static void readMembers(JsonParser parser, MemberReader members) throws IOException {
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName();
      parser.nextToken();
      members.read(name, parser);
    }
  }

  /**
   * Returns text, unless it has half a surrogate pair: JSON can spell one, and protobuf would make
   * it "?".
   */
  public static String unicode(String field, String text) {
    if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw RefusalException.notUnicode(field);
    }
    return text;
  }

  /** Prints a message on one line, with the proto's own field names and with zero values. */
  public static String print(MessageOrBuilder message) {
    try {
      return withoutHtmlEscapes(PRINTER.print(message));
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("the message has a detail of an unknown type", e);
    }
  }

  /** Returns texts as a JSON array. */
  public static String quote(Collection<?> texts) {
    return texts.stream()
        .map(text -> quote(text.toString()))
        .collect(Collectors.joining(",", "[", "]"));
  }

  /** Returns text as a JSON string. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    JsonStringEncoder.getInstance().quoteAsString(text, quoted);
    return quoted.append('"').toString();
  }

  /**
   * Protobuf's printer escapes = and its kin, which spoils the base64 in a checkpoint's note for a
   * reader.
   */
  private static String withoutHtmlEscapes(String json) {
    return !json.contains("\\u00")
        ? json
        : ESCAPE
            .matcher(json)
            .replaceAll(
                escape ->
                    escape.group(1) == null
                        ? "$0"
                        : Character.toString(HexFormat.fromHexDigits(escape.group(1))));
  }

  private static String place(@Nullable JsonLocation at) {
    return at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
  }

  /**
   * Jackson's message, without its advice to programmers and bounded, as it may quote the input.
   */
  private static String cause(JsonProcessingException e) {
    String message =
        e.getOriginalMessage()
            .replaceAll(
                "(?s)( \\(start marker at| \\(for \\w+ starting at|: enable `| \\(not recognized).*",
                "");
    return Ascii.truncate(message, 200, "...");
  }
}
