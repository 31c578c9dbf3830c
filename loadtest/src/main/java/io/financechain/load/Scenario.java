package io.financechain.load;

import java.io.IOException;
import java.nio.file.Path;

/** One thing to measure. */
record Scenario(String name, String description, Shape shape, Runner runner) {
  /** Makes one run, with its files in a folder that is removed afterwards. */
  interface Runner {
    Result run(Shape shape, RunOptions options, Path folder)
        throws IOException, InterruptedException;
  }
}
