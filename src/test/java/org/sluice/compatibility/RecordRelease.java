package org.sluice.compatibility;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sluice.cli.CommandModel;

/** Records the command line of the build on the class path. See release-1/README.md. */
public final class RecordRelease {
  private RecordRelease() {}

  /** The arguments are the release's folder and an empty scratch folder. */
  public static void main(String[] args) throws IOException {
    Path release = Path.of(args[0]);
    Files.write(release.resolve("flags.txt"), Flags.of(CommandModel.create()));
    for (String name : List.of("cpu", "gpu")) {
      Path folder = Files.createDirectories(Path.of(args[1], name));
      Releases.copy(release.resolve("inputs"), folder);
      Path file = Releases.transcript(release, name);
      Files.write(file, Transcript.read(file).record(folder));
    }
  }
}
