package org.sluice;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sluice.testing.Manual;

class BarycenterGuideTest {
  private static final String PAGE = "docs/barycenter.md";

  @Test
  void theProgramPrintsWhatThePageShows(@TempDir Path scratch) throws Exception {
    new Manual(PAGE, scratch).assertJavaPrintsWhatItShows();
  }

  @Test
  void theCommandsRun(@TempDir Path scratch) throws Exception {
    new Manual(PAGE, scratch).assertCommandsSucceed();
  }
}
