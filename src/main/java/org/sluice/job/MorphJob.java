package org.sluice.job;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sluice.morph.Animation;
import org.sluice.morph.Loop;
import org.sluice.morph.Style;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Result;

/** A morph from pictures to files, as the command line and batch files describe it. */
public final class MorphJob {
  /** Every key that is read here. */
  public static final Set<String> KEYS =
      Stream.of(
              SolverSettings.KEYS,
              MorphSettings.STIPPLE_KEYS,
              MorphSettings.STYLE_KEYS,
              Set.of(
                  "pictures",
                  "source",
                  "target",
                  "style",
                  "eps",
                  "colour_weight",
                  "output",
                  "frames_dir"))
          .flatMap(Set::stream)
          .collect(Collectors.toUnmodifiableSet());

  private static final List<String> DEFAULT_PICTURES = List.of("mnist:4", "mnist:1");

  private final List<String> names;
  private final PictureList pictures;
  private final MorphStyle method;
  private final Style style;
  private final boolean cycle;
  private final MorphFiles files;

  private MorphJob(List<String> names, Settings settings) {
    settings.requireKnown(KEYS);

    this.names = List.copyOf(names);
    this.pictures = new PictureList(names, settings.directory());
    this.method =
        switch (settings.text("style").orElse("dots").toLowerCase(Locale.ROOT)) {
          case "dots" -> new DotsStyle(settings);
          case "smooth" -> new SmoothStyle(settings);
          default -> throw settings.mustBe("style", "dots or smooth");
        };
    this.style = MorphSettings.style(settings);
    this.cycle = settings.choice("loop", Loop.class).equals(Optional.of(Loop.CYCLE));
    this.files = MorphFiles.of(settings);
  }

  /**
   * The morph from {@code source} through {@code pictures}, one per line, to {@code target}.
   * Settings are checked, but no file is read.
   */
  public static MorphJob of(Settings settings) {
    List<String> names = new ArrayList<>();
    settings.text("source").ifPresent(names::add);
    settings.text("pictures").ifPresent(list -> names.addAll(list.lines().toList()));
    settings.text("target").ifPresent(names::add);
    return of(names, settings);
  }

  /** The morph through these pictures, or with none from the bundled 4 to the bundled 1. */
  public static MorphJob of(List<String> pictures, Settings settings) {
    if (pictures.size() == 1) {
      throw new InvalidInputException(
          "a morph needs two or more pictures, but only " + pictures.get(0) + " was given");
    }
    return new MorphJob(pictures.isEmpty() ? DEFAULT_PICTURES : pictures, settings);
  }

  /** The files that it reads. */
  public List<Path> inputs() {
    return pictures.files();
  }

  /** The animation and the folder of frames that it writes. */
  public List<Path> outputs() {
    return Stream.concat(Stream.of(files.output()), files.folder().stream()).toList();
  }

  /** Reads, solves and writes. Each solver's options pass through {@code adjust} first. */
  public MorphReport run(UnaryOperator<Options> adjust) {
    return prepare().solve(adjust).write((done, total) -> {});
  }

  /** The first step of {@link #run}, which also refuses outputs that cannot be written. */
  public Prepared prepare() {
    files.requireWritable(pictures);
    long start = System.nanoTime();
    MorphStyle.Read read = method.read(pictures, cycle);
    return new Prepared(read, secondsSince(start));
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  /** A job whose pictures have been read. */
  public final class Prepared {
    private final MorphStyle.Read read;
    private final double seconds;

    private Prepared(MorphStyle.Read read, double seconds) {
      this.read = read;
      this.seconds = seconds;
    }

    public SolvedMorph solve(UnaryOperator<Options> adjust) {
      long start = System.nanoTime();
      MorphStyle.Solved solved = read.solve(adjust);
      return drawn(solved, secondsSince(start));
    }

    /** The plans that {@link #solve} would find, by solver and then by step, for another to do. */
    public List<SolveQueue.Solve> solves(UnaryOperator<Options> adjust) {
      return read.solves(adjust);
    }

    /**
     * The morph that follows the results of the {@link #solves}. Whatever else it needs is solved
     * here.
     */
    public SolvedMorph solved(List<Result> results, UnaryOperator<Options> adjust) {
      long start = System.nanoTime();
      MorphStyle.Solved solved = read.solved(results, adjust);
      return drawn(
          solved, results.stream().mapToDouble(Result::solveSeconds).sum() + secondsSince(start));
    }

    private SolvedMorph drawn(MorphStyle.Solved solved, double planSeconds) {
      Animation animation = solved.animation().apply(style).threads(method.options().threads());
      List<MorphReport.Step> steps = new ArrayList<>();
      for (List<MorphReport.Outcome> outcomes : solved.outcomes()) {
        for (int k = 0; k < outcomes.size(); k++) {
          // A cycle's last step leads back to the first picture.
          String target = names.get((k + 1) % names.size());
          steps.add(new MorphReport.Step(names.get(k), target, outcomes.get(k)));
        }
      }
      return new SolvedMorph(
          steps, animation, files, method.options().backend(), seconds, planSeconds);
    }
  }
}
