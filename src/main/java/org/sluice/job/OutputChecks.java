package org.sluice.job;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sluice.io.AtomicFile;
import org.sluice.io.MatrixFiles;
import org.sluice.transport.InvalidInputException;

/** Checks of the names of a job's outputs, which come before its work. */
final class OutputChecks {
  private OutputChecks() {}

  /** Refuses a file under this key whose name has none of these endings. */
  static void requireExtension(Settings settings, String key, String... extensions) {
    Optional<Path> file = settings.path(key);
    if (file.isPresent()
        && Stream.of(extensions)
            .noneMatch(ending -> MatrixFiles.hasExtension(file.get(), ending))) {
      throw settings.mustBe(key, "a name that ends in " + String.join(" or ", extensions));
    }
  }

  /** Refuses an output that cannot be written, or that is also an input or another output. */
  static void requireOwnFiles(List<Path> outputs, List<Path> inputs) {
    List<Path> taken = new ArrayList<>(inputs);
    for (Path output : outputs) {
      AtomicFile.requireWritable(output);
      if (taken.stream().anyMatch(other -> isSameFile(output, other))) {
        throw new InvalidInputException(
            output + ": is also an input or another output, and would be overwritten");
      }
      taken.add(output);
    }
  }

  private static boolean isSameFile(Path one, Path other) {
    return (Files.exists(one) && Files.exists(other))
        ? AtomicFile.replaces(one, other)
        : one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
  }
}
