package io.financechain.server.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;

/** A parser of ours, with what must hold of it for any input. */
public interface Target {
  /** Returns sound inputs to start from. */
  List<byte[]> seeds();

  /** Returns whether the input was taken. It throws only if the parser is at fault. */
  boolean takes(byte[] input) throws Exception;

  static List<byte[]> texts(String... texts) {
    return Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList();
  }
}
