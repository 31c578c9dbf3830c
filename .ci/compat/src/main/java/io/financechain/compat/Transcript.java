package io.financechain.compat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The calls that were sent, one after another, with their answers. */
final class Transcript {
  private final List<Step> steps = new ArrayList<>();

  /** One call and its answer. */
  record Step(Call call, Answer answer) {}

  @CanIgnoreReturnValue
  Answer send(Server server, Call call) throws IOException, InterruptedException {
    Answer answer = server.send(call);
    steps.add(new Step(call, answer));
    return answer;
  }

  List<Step> steps() {
    return steps;
  }

  /** Writes it to `target/NAME.txt`, for whoever has to find out why a check failed. */
  void save(String name) throws IOException {
    Files.write(
        Path.of("target", name + ".txt"),
        steps.stream().map(step -> step.call() + "\n  " + step.answer()).toList());
  }
}
