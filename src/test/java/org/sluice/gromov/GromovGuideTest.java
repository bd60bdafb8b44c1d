package org.sluice.gromov;

import java.nio.file.Path;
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
    new Manual("docs/gromov.md#from-the-command-line", scratch).assertCommandsSucceed();
  }
}
