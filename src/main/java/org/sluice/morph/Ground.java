package org.sluice.morph;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What lies behind the dots. One ground serves all the pictures of an animation, and is chosen so
 * that the part with the least contrast still shows.
 *
 * @param colour 0xRRGGBB. A transparent ground has one too, for captions and the hidden pixels
 */
record Ground(int colour, boolean transparent) {
  /** Cool greys from light to dark, for pictures that have both light and dark parts. */
  private static final List<Integer> GREYS =
      List.of(0xb4bcca, 0x98a1b2, 0x828b9d, 0x6f788a, 0x5b6475, 0x474f5f);

  /** A ground on which not every part is clear must reach this, or recolouring reads better. */
  private static final double MIN_COMPROMISE = 30;

  /**
   * Colours on less than this share of a picture's rim are specks, and do not choose the ground.
   */
  private static final double MIN_PART_SHARE = 0.02;

  /** A shape is recoloured if more than this share of its own rim is hard to see. */
  private static final double MIN_HIDDEN_SHARE = 0.05;

  /**
   * A colour with this share of the contrast that it had in its picture shows as it was meant to.
   */
  private static final double SHARE_OF_OWN_CONTRAST = 0.8;

  /** The steps in which a hidden colour is blended towards white or black. */
  private static final int BLEND_STEPS = 20;

  /** In the units of {@link Stipple#SIDE}. A drawing with few dots should still look like dots. */
  private static final double MAX_DRAWING_RADIUS = 0.4;

  static Ground of(List<Stipple> stipples, Style style) {
    return new Ground(style.background().orElseGet(() -> colourFor(stipples)), style.transparent());
  }

  /**
   * The first usual ground on which every part is clear: a picture's own, dark blue, or white.
   * Failing that, the colour with the best worst contrast, greys included. If even that is poor,
   * the first picture's own, or else the usual ground on which the fewest dots must change.
   */
  private static int colourFor(List<Stipple> stipples) {
    List<Integer> usual =
        IntStream.concat(
                stipples.stream().flatMapToInt(stipple -> stipple.ownBackground().stream()),
                IntStream.of(Rgb.DEFAULT_BACKGROUND, Rgb.WHITE))
            .distinct()
            .boxed()
            .toList();
    for (int ground : usual) {
      if (worstContrast(stipples, ground) >= ColourContrast.CLEAR) {
        return ground;
      }
    }
    int best =
        least(
            Stream.concat(usual.stream(), GREYS.stream()).toList(),
            ground -> -worstContrast(stipples, ground));
    if (worstContrast(stipples, best) >= MIN_COMPROMISE) {
      return best;
    }
    return stipples.stream().anyMatch(stipple -> stipple.ownBackground().isPresent())
        ? usual.get(0)
        : least(usual, ground -> hiddenDots(stipples, ground));
  }

  /** Of equals, the first. */
  private static int least(List<Integer> grounds, ToDoubleFunction<Integer> score) {
    double[] scores = grounds.stream().mapToDouble(score).toArray();
    return grounds.get(
        IntStream.range(0, scores.length)
            .boxed()
            .min(Comparator.comparingDouble(k -> scores[k]))
            .orElseThrow());
  }

  private static double worstContrast(List<Stipple> stipples, int ground) {
    double worst = Double.POSITIVE_INFINITY;
    for (Stipple stipple : stipples) {
      double[] contrasts = rimContrasts(stipple, ground).sorted().toArray();
      if (contrasts.length > 0) {
        worst = Math.min(worst, contrasts[(int) (MIN_PART_SHARE * contrasts.length)]);
      }
    }
    return worst;
  }

  private static long hiddenDots(List<Stipple> stipples, int ground) {
    return stipples.stream()
        .flatMapToDouble(stipple -> rimContrasts(stipple, ground))
        .filter(contrast -> contrast < ColourContrast.VISIBLE)
        .count();
  }

  private static DoubleStream rimContrasts(Stipple stipple, int ground) {
    return stipple.shapes().rim().stream().mapToDouble(dot -> contrast(stipple, dot, ground));
  }

  /** A dot that shows about as well as in its own picture counts as clear, however pale it is. */
  private static double contrast(Stipple stipple, int dot, int ground) {
    double contrast = ColourContrast.between(stipple.colour(dot), ground);
    boolean asMeant =
        stipple.ownBackground().isPresent()
            && contrast
                >= SHARE_OF_OWN_CONTRAST
                    * ColourContrast.between(
                        stipple.colour(dot), stipple.ownBackground().getAsInt());
    return asMeant ? Math.max(contrast, ColourContrast.CLEAR) : contrast;
  }

  /**
   * The placed dots as they are drawn. A shape that would be hard to see changes its lightness,
   * unless the ground is transparent, when what lies behind it is not known.
   */
  ColouredPoints dotsOf(Stipple stipple) {
    ColouredPoints placed = stipple.placed();
    if (!stipple.isPhotograph()) {
      Arrays.setAll(placed.radius(), k -> Math.min(MAX_DRAWING_RADIUS, placed.radius()[k]));
    }
    if (!transparent) {
      IntBinaryOperator recoloured = recolouring(stipple);
      Arrays.setAll(
          placed.colour(),
          dot -> recoloured.applyAsInt(stipple.shapes().shapeOf()[dot], stipple.colour(dot)));
      fadeFaintInk(stipple, placed.colour());
    }
    return placed;
  }

  /** The pixel that ink gives, where it covers this share of the ground. */
  int pixel(int ink, double coverage) {
    if (transparent) {
      return Rgb.withAlpha(ink, coverage);
    }
    return coverage == 1 ? ink : Rgb.mix(colour, ink, coverage);
  }

  /**
   * From a shape's number and a colour in it, the colour to draw. Not for several threads.
   *
   * <p>Reverses the lightness of a whole shape if that brings its rim out, which keeps the
   * contrasts within it. Otherwise only its hidden colours change, and no further than they must.
   */
  IntBinaryOperator recolouring(Stipple stipple) {
    if (transparent) {
      return (shape, ink) -> ink;
    }
    Shapes shapes = stipple.shapes();
    int[] rim = new int[shapes.count()];
    int[] hidden = new int[rim.length];
    int[] hiddenIfReversed = new int[rim.length];
    for (int dot : shapes.rim().stream().toArray()) {
      int shape = shapes.shapeOf()[dot];
      rim[shape]++;
      hidden[shape] += contrast(stipple, dot, colour) < ColourContrast.VISIBLE ? 1 : 0;
      hiddenIfReversed[shape] +=
          ColourContrast.between(Rgb.flipLightness(stipple.colour(dot)), colour)
                  < ColourContrast.CLEAR
              ? 1
              : 0;
    }
    IntPredicate isHidden = shape -> hidden[shape] > MIN_HIDDEN_SHARE * rim[shape];
    IntPredicate changes = stipple.isPhotograph() ? besideSubject(shapes, isHidden) : isHidden;
    Map<Integer, Integer> cleared = new HashMap<>();
    return (shape, ink) -> {
      // A shape may be too small to have got a dot.
      boolean sampled = shape < rim.length && (rim[shape] > 0 || shape == Shapes.OUTSIDE);
      if (sampled ? !changes.test(shape) : stipple.isPhotograph()) {
        return ink;
      }
      return sampled && hiddenIfReversed[shape] <= MIN_HIDDEN_SHARE * rim[shape]
          ? Rgb.flipLightness(ink)
          : cleared.computeIfAbsent(ink, this::madeClear);
    };
  }

  /**
   * The noise on a drawing's own sheet must stay as faint on another ground, or it would be specks.
   */
  private void fadeFaintInk(Stipple stipple, int[] colours) {
    int sheet = stipple.ownBackground().orElse(colour);
    if (stipple.isPhotograph() || ColourContrast.between(sheet, colour) < ColourContrast.VISIBLE) {
      return;
    }
    for (int dot = 0; dot < colours.length; dot++) {
      if (stipple.shapes().shapeOf()[dot] == Shapes.OUTSIDE) {
        colours[dot] = Rgb.mix(colour, sheet, Rgb.distance(colours[dot], sheet));
      }
    }
  }

  /**
   * A shaded picture's subject keeps its colours. Lettering beside it may change, but not specks.
   */
  private static IntPredicate besideSubject(Shapes shapes, IntPredicate isHidden) {
    int subject = shapes.largest();
    IntPredicate beside = isHidden.and(shape -> shape != subject);
    long dots = Arrays.stream(shapes.shapeOf()).filter(beside).count();
    return dots > MIN_PART_SHARE * shapes.shapeOf().length ? beside : shape -> false;
  }

  /** The nearest clear tint or shade of a colour, or itself if it is clear. */
  private int madeClear(int ink) {
    int opposite = Rgb.isDark(colour) ? Rgb.WHITE : Rgb.BLACK;
    return IntStream.range(0, BLEND_STEPS)
        .map(step -> Rgb.mix(ink, opposite, (double) step / BLEND_STEPS))
        .filter(blend -> ColourContrast.between(blend, colour) >= ColourContrast.CLEAR)
        .findFirst()
        .orElse(opposite);
  }
}
