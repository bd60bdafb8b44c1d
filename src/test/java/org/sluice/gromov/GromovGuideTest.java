package org.sluice.gromov;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sluice.testing.Manual;

class GromovGuideTest {
  @Test
  void theJavaExamplePrintsWhatItShows(@TempDir Path scratch) throws Exception {
    new Manual("docs/gromov.md#from-java", scratch).assertJavaPrintsWhatItShows();
  }

  @Test
  void theCommandsSucceed(@TempDir Path scratch) throws Exception {
    // The manual runs only Sluice's own commands, so the files that printf makes are written here.
    Matcher printed =
        Pattern.compile("printf '(.*)' > (\\S+)")
            .matcher(Files.readString(Path.of("docs/gromov.md")));
    while (printed.find()) {
      Files.writeString(scratch.resolve(printed.group(2)), printed.group(1).replace("\\n", "\n"));
    }
    new Manual("docs/gromov.md#from-the-command-line", scratch).assertCommandsSucceed();
  }
}
