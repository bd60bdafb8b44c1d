package org.sluice.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.sluice.io.MatrixFiles;

/**
 * The training run for class-data sharing (CDS): the common commands, once each on small inputs.
 * The launcher has the JVM archive the classes that this loads, so that later runs start sooner.
 */
final class CdsTrainingRun {
  /** Only the classes that are loaded matter, so the inputs are small. */
  private static final int POINTS = 100;

  private static final int PICTURES = 3;
  private static final int SIDE = 10;

  /** Marks an IDX file of bytes with three axes. */
  private static final int IDX_MAGIC = 0x803;

  private CdsTrainingRun() {}

  static void run(Path folder) throws IOException {
    var random = new SplittableRandom(1);
    for (String name : List.of("x.csv", "y.csv", "y.npy")) {
      double[][] points = new double[POINTS][];
      for (int i = 0; i < POINTS; i++) {
        points[i] = random.doubles(2).toArray();
      }
      MatrixFiles.write(Files.createDirectories(folder).resolve(name), points);
    }
    command(folder, "solve @x.csv @y.csv --plan @plan.mtx");
    command(folder, "solve @x.csv @y.npy --eps 1e-4 --json --plan @p.npy --potentials @f.npz");
    command(folder, "solve @x.csv @y.csv --eps 1e-2 --solver pipgd --max-iterations 10");
    Files.writeString(folder.resolve("named.csv"), "name,x,y\na,0.5,1.5\nb,2.5,1.5\n");
    command(folder, "solve @named.csv @named.csv --matches @matches.csv");
    command(folder, "solve --cost @p.npy --eps 1e-3");
    command(folder, "solve --grid mnist:4 mnist:1");
    command(folder, "barycenter --grid mnist:4 mnist:1 --eps 5 --max-iterations 20 -o @mean.png");
    command(folder, "barycenter @named.csv @x.csv --points 2 -o @mean.csv");
    command(folder, "gromov @named.csv @x.csv --max-iterations 3 --matches @matches.csv");
    command(folder, "morph --points 100 --frames 2 --size 64 -o @morph.gif");
    command(folder, "recolor @morph.gif mnist:4 -o @recolored.jpg");
    command(folder, "recolor @recolored.jpg @morph.gif -o @recolored.png");
    Files.write(folder.resolve("pictures.idx"), idxPictures(random));
    command(folder, "pairwise @pictures.idx -o @distances.npy");
    Files.writeString(
        folder.resolve("jobs.jsonl"), "{\"source\": \"x.csv\", \"target\": \"y.npy\"}\n");
    command(folder, "batch @jobs.jsonl -o @results.jsonl");
  }

  private static byte[] idxPictures(SplittableRandom random) {
    byte[] file = new byte[4 * Integer.BYTES + PICTURES * SIDE * SIDE];
    random.nextBytes(file);
    ByteBuffer.wrap(file).putInt(IDX_MAGIC).putInt(PICTURES).putInt(SIDE).putInt(SIDE);
    return file;
  }

  /** A word that starts with @ is a file in the folder. */
  private static void command(Path folder, String line) {
    List<String> words = new ArrayList<>();
    for (String word : line.split(" ", -1)) {
      words.add(word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word);
    }
    var discard = new PrintWriter(Writer.nullWriter());
    Main.run(words.toArray(String[]::new), discard, discard);
  }
}
