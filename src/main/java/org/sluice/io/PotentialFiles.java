package org.sluice.io;

import java.nio.file.Path;
import java.util.Map;
import org.sluice.io.numpy.Npz;
import org.sluice.io.table.TableFormat;
import org.sluice.transport.Potentials;

/** Potentials as a {@code .npz} file with the arrays {@code f} and {@code g}. */
public final class PotentialFiles {
  private PotentialFiles() {}

  public static Potentials read(ArraySource file) {
    return Potentials.of(
        file.member("f").readVector(TableFormat.DETECTED),
        file.member("g").readVector(TableFormat.DETECTED));
  }

  public static void write(Path file, Potentials potentials) {
    var arrays = Map.of("f", potentials.f(), "g", potentials.g());
    AtomicFile.write(file, out -> Npz.write(out, Map.of(), arrays));
  }
}
