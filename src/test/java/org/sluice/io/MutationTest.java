package org.sluice.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sluice.io.Formats.format;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.sluice.io.table.CostData;
import org.sluice.io.table.PairList;
import org.sluice.io.table.TableFormat;
import org.sluice.transport.InvalidInputException;

/** A damaged file gives a rectangular array or an input error that names it, and nothing else. */
class MutationTest {
  private static final List<String> FILES =
      List.of(
          "points.npy",
          "wide-fortran.npy",
          "compressed.npz",
          "savetxt.txt",
          "savetxt.csv.gz",
          "pandas-german.csv",
          "pandas-default.csv");
  private static final List<String> TABLES =
      List.of(
          "Title,,\n\nname,x,y\n\"a, \"\"b\"\"\",1.5,2e3\nc,-3,inf\n",
          "sep=;\r\n\"x\";\"y\"\r\n1.234,5;2\r\n3;4,25\r\n",
          "\"V1\" \"V2\"\n\"1\" 0.5 1 # note\n\"2\" 2 3\n",
          "1\t2\t\n3\t4\t\n",
          "7\n8\n");
  private static final List<String> COSTS =
      List.of(
          "cost-csr.npz",
          "cost-coords.npz",
          "cost.mtx",
          "symmetric-array.mtx",
          "cost-pandas.csv",
          "cost-savetxt.txt");
  private static final String TELLING = "\0\t\n\r \"#%'(),-.019;Ee|\u00a0\u00ff";

  @Property(seed = "1", tries = 600)
  void files(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    Path file = NumpyFilesTest.FIXTURES.resolve(FILES.get(random.nextInt(FILES.size())));
    check(mutate(Files.readString(file, ISO_8859_1), random), TableFormat.DETECTED);
  }

  @Property(seed = "2", tries = 1200)
  void tablesUnderAnyFlags(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    var format =
        format(
            sometimes(random, random.nextBoolean()),
            sometimes(random, random.nextBoolean()),
            sometimes(
                random,
                random.nextBoolean() ? TableFormat.Decimal.POINT : TableFormat.Decimal.COMMA),
            sometimes(random, List.of("x,y", "2", "1-3").get(random.nextInt(3))),
            sometimes(random, "2"));
    check(mutate(TABLES.get(random.nextInt(TABLES.size())), random), format);
  }

  @Property(seed = "3", tries = 1200)
  void sparseCosts(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    Path valid = NumpyFilesTest.FIXTURES.resolve(COSTS.get(random.nextInt(COSTS.size())));
    Path file = Files.createTempFile("mutant", "");
    try {
      Files.writeString(file, mutate(Files.readString(valid, ISO_8859_1), random), ISO_8859_1);
      CostData costs = ArraySource.of(file.toString(), Path.of("")).readCosts(TableFormat.DETECTED);
      if (costs instanceof PairList pairs) {
        for (PairList.Side side : List.of(pairs.sources(), pairs.targets())) {
          assertThat(Arrays.stream(side.nodes()))
              .hasSize(pairs.costs().length)
              .allMatch(node -> node >= 0 && node < side.count());
        }
      }
    } catch (InvalidInputException refusal) {
      assertThat(refusal).hasMessageStartingWith(file.toString());
    } finally {
      Files.delete(file);
    }
  }

  private static <T> T sometimes(Random random, T value) {
    return random.nextInt(4) == 0 ? value : null;
  }

  private static String mutate(String valid, Random random) {
    var text = new StringBuilder(valid);
    for (int edits = 1 + random.nextInt(4); edits > 0 && !text.isEmpty(); edits--) {
      int at = random.nextInt(text.length());
      int to = Math.min(text.length(), at + 1 + random.nextInt(8));
      char telling = TELLING.charAt(random.nextInt(TELLING.length()));
      switch (random.nextInt(5)) {
        case 0 -> text.setCharAt(at, (char) random.nextInt(256));
        case 1 -> text.setCharAt(at, telling);
        case 2 -> text.insert(at, telling);
        case 3 -> text.delete(at, to);
        default -> text.insert(at, text.substring(at, to));
      }
    }
    return text.toString();
  }

  private static void check(String content, TableFormat format) throws IOException {
    Path file = Files.writeString(Files.createTempFile("mutant", ""), content, ISO_8859_1);
    try {
      double[][] rows = ArraySource.of(file.toString(), Path.of("")).read(format).rows();
      assertThat(rows[0]).isNotEmpty();
      assertThat(List.of(rows)).allMatch(row -> row.length == rows[0].length);
    } catch (InvalidInputException refusal) {
      assertThat(refusal).hasMessageStartingWith(file.toString());
    } finally {
      Files.delete(file);
    }
  }
}
