package io.financechain.load.scenarios;

import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One thing to measure. */
public record Scenario(String name, String description, Shape shape, Runner runner) {
  /** Makes the runs, with their files in a folder that is removed afterwards. */
  interface Runner {
    List<Result> run(Shape shape, RunOptions options, Path folder)
        throws IOException, InterruptedException;
  }

  /** One run that needs nothing from the run before. */
  interface Single {
    Result run(Shape shape, RunOptions options, Path folder)
        throws IOException, InterruptedException;
  }

  static Scenario repeated(String name, String description, Shape shape, Single single) {
    return new Scenario(
        name,
        description,
        shape,
        (actual, options, folder) -> {
          List<Result> results = new ArrayList<>();
          while (results.size() < options.runs) {
            results.add(
                single.run(
                    actual,
                    options,
                    Files.createDirectory(folder.resolve("run" + results.size()))));
          }
          return results;
        });
  }
}
