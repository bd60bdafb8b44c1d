package org.sluice.morph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import org.sluice.core.Heap;
import org.sluice.io.picture.Picture;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Remedy;

/**
 * Turns pictures into dots of equal mass, whose density follows the ink. Immutable: each setter
 * returns a new stippler. The same settings give the same dots, on any number of threads.
 */
public final class Stippler {
  private static final int MAX_POINTS = 1_000_000;

  /** The default for a drawing with no fine detail. One with more gets a multiple of this. */
  private static final int DRAWING_POINTS = 1_000;

  /** The default for a photograph, whose dots must cover it, and the most for a drawing. */
  private static final int PHOTOGRAPH_POINTS = 20_000;

  /**
   * The default for photographs that morph into each other. They are drawn from their pixels, so
   * their dots only steer the motion, and colour in the cost makes each dot dearer.
   */
  private static final int WARPED_POINTS = 8_000;

  /** A drawing that needs fewer than this is still legible with {@link #DRAWING_POINTS}. */
  private static final int MIN_DETAILED_POINTS = 2_500;

  /** The least for text, which is enough for any letter to be solid. */
  private static final int TEXT_POINTS = 8_000;

  /** The most that a picture's working copy takes. */
  private static final double BYTES_PER_PICTURE = 32e6;

  /** The most that a dot and its copies take. */
  private static final double BYTES_PER_DOT = 128;

  /** Working copies are kept for the second pass while they take under a third of the heap. */
  private static final int HEAP_PARTS = 3;

  private OptionalInt points = OptionalInt.empty();
  private Sampling sampling = Sampling.BLUE_NOISE;
  private long seed;
  private boolean inverted;
  private int threads = Options.defaults().threads();

  private Stippler() {}

  /** Blue noise with seed 0, and as many dots as the detail needs, from 1,000 to 20,000. */
  public static Stippler defaults() {
    return new Stippler();
  }

  private Stippler copy() {
    var copy = new Stippler();
    copy.points = points;
    copy.sampling = sampling;
    copy.seed = seed;
    copy.inverted = inverted;
    copy.threads = threads;
    return copy;
  }

  /** The number of dots, from 1 to 1,000,000. */
  public Stippler points(int points) {
    Stippler changed = copy();
    changed.points = OptionalInt.of(ArgumentChecks.require("points", points, 1, MAX_POINTS));
    return changed;
  }

  public Stippler sampling(Sampling sampling) {
    Stippler changed = copy();
    changed.sampling = sampling;
    return changed;
  }

  public Stippler seed(long seed) {
    Stippler changed = copy();
    changed.seed = seed;
    return changed;
  }

  /** Whether to put the dots on what would otherwise be taken for the background. */
  public Stippler inverted(boolean inverted) {
    Stippler changed = copy();
    changed.inverted = inverted;
    return changed;
  }

  public Stippler threads(int threads) {
    Stippler changed = copy();
    changed.threads = Options.defaults().threads(threads).threads();
    return changed;
  }

  /**
   * Stipples a picture.
   *
   * @throws InvalidInputException if the picture is blank, or the dots would not fit in the heap
   */
  public Stipple stipple(Picture picture) {
    return stipple(List.of(picture)).get(0);
  }

  /**
   * Stipples pictures with one number of dots, as a morph needs. All are checked before any is
   * stippled. The list may load a picture each time that it is asked, since none is kept.
   */
  public List<Stipple> stipple(List<Picture> pictures) {
    Map<Integer, Ink> kept = new HashMap<>();
    int photographs = 0;
    int needed = DRAWING_POINTS;
    for (int k = 0; k < pictures.size(); k++) {
      Ink ink = Ink.of(pictures.get(k), inverted);
      if (ink.isPhotograph()) {
        photographs++;
      } else if (points.isEmpty() && needed < PHOTOGRAPH_POINTS) {
        needed = Math.max(needed, dotsNeeded(ink));
      }
      if ((k + 1) * BYTES_PER_PICTURE < Heap.budget() / HEAP_PARTS) {
        kept.put(k, ink);
      }
    }
    if (photographs > 0) {
      needed = Math.max(needed, photographs > 1 && !inverted ? WARPED_POINTS : PHOTOGRAPH_POINTS);
    }
    int count = points.orElse(needed);
    // A number that was asked for drawings alone is a request for that many visible dots.
    boolean mayMerge = count > DRAWING_POINTS && (points.isEmpty() || photographs > 0);
    List<Stipple> stipples = new ArrayList<>();
    for (int k = 0; k < pictures.size(); k++) {
      Ink ink = kept.remove(k);
      stipples.add(stipple(ink != null ? ink : Ink.of(pictures.get(k), inverted), count, mayMerge));
    }
    return List.copyOf(stipples);
  }

  private static int dotsNeeded(Ink ink) {
    double needed =
        Math.min(PHOTOGRAPH_POINTS, Detail.of(ink.pixels(), ink.density()).dotsNeeded());
    int rounded =
        needed < MIN_DETAILED_POINTS
            ? DRAWING_POINTS
            : DRAWING_POINTS * (int) Math.round(needed / DRAWING_POINTS);
    return ink.isLettering() ? Math.max(TEXT_POINTS, rounded) : rounded;
  }

  Stipple stipple(Ink ink, int count, boolean mayMerge) {
    boolean relaxed = sampling == Sampling.BLUE_NOISE;
    Heap.require(
        BYTES_PER_PICTURE + BYTES_PER_DOT * count + (relaxed ? LloydRelaxation.bytes(count) : 0),
        "stippling " + count + " points",
        Remedy.of("use fewer points").by("lower", "points"));
    Density density = relaxed ? ink.density().smooth() : ink.density();
    Density emphasis = emphasis(ink, count);
    Density weights = density.times(emphasis);
    var random = new SplittableRandom(seed);
    try (var workers = new Workers(threads)) {
      SamplePoints points =
          relaxed
              ? LloydRelaxation.relax(weights, count, random, workers)
              : SamplePoints.random(weights, count, random);
      ColouredPoints dots = sizeAndColour(points, density, emphasis, ink, mayMerge);
      var stipple =
          new Stipple(
                  ink.pictureWidth(),
                  ink.pictureHeight(),
                  dots,
                  ink.ownBackground(),
                  ink.isPhotograph())
              .withShapes(
                  ink.isEdgeToEdge() ? Shapes.withoutRim(count) : Shapes.of(density, points));
      return ink.isPhotograph() && !inverted ? stipple.withPixels(ink.pixels()) : stipple;
    }
  }

  /**
   * If even the most dots are too few for a drawing's fine parts, those get more than their share.
   */
  private Density emphasis(Ink ink, int count) {
    if (points.isEmpty() && count == PHOTOGRAPH_POINTS && !ink.isPhotograph()) {
      Detail detail = Detail.of(ink.pixels(), ink.density());
      if (detail.dotsNeeded() > count) {
        return detail.emphasis(count);
      }
    }
    return new Density(1, 1, new float[] {1});
  }

  /** Gives each point its place in the picture's own pixels, its size and its colour. */
  private static ColouredPoints sizeAndColour(
      SamplePoints points, Density density, Density emphasis, Ink ink, boolean mayMerge) {
    double scaleX = (double) ink.pictureWidth() / density.width();
    double scaleY = (double) ink.pictureHeight() / density.height();
    double inkScale = (double) ink.density().width() / density.width();
    double[] radii = new double[points.size()];
    double separate = DotRadii.separate(density, points.size());
    if (ink.isPhotograph()) {
      radii = DotRadii.covering(points, density);
    } else if (mayMerge && DotRadii.areCrowded(density, points.size())) {
      radii =
          DotRadii.solid(
              points, density, emphasis, ink.ownBackground().isPresent() || ink.isLargeMask());
    } else {
      Arrays.fill(radii, separate);
    }
    ColouredPoints dots = ColouredPoints.blank(points.size());
    for (int k = 0; k < points.size(); k++) {
      double x = points.x()[k];
      double y = points.y()[k];
      // The colours of overlapping dots are taken from their middles, which keeps edges sharp.
      double sampled = ink.isPhotograph() ? radii[k] : separate;
      dots.x()[k] = x * scaleX;
      dots.y()[k] = y * scaleY;
      dots.radius()[k] = radii[k] * Math.max(scaleX, scaleY);
      dots.colour()[k] = ink.colourAround(x * inkScale, y * inkScale, sampled * inkScale);
    }
    if (!ink.isColoured()) {
      dots.paintByHeight();
    }
    return dots;
  }
}
