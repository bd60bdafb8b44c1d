package org.sluice.morph;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import org.sluice.io.picture.Picture;
import org.sluice.transport.InvalidInputException;

/**
 * The weight of each pixel, called its ink, which the density of dots follows. It is the intensity
 * of an IDX image, the opacity of a picture with a transparent background, and otherwise the
 * difference from the background.
 */
final class Ink {
  /** With fewer transparent pixels than this, they are a rounded corner and not the background. */
  private static final double MIN_TRANSPARENT_SHARE = 0.02;

  /** Even the palest part of a photograph gets this much, so that it has no holes. */
  private static final float PHOTOGRAPH_FLOOR = 0.15f;

  /** Under a border darker than this, light pixels are the ink. */
  private static final double DARK_BORDER_LUMA = 0.2;

  /** The images of IDX data sets are far smaller than this. */
  private static final int LARGE_SIDE = 512;

  /** Lettering has nearly all its ink at full strength, and a cloud of points does not. */
  private static final double MIN_LETTERING_STRENGTH = 0.95;

  /** A pen's stroke varies above this, and should still look solid. */
  private static final double OPAQUE_AMOUNT = 0.6;

  private final int pictureWidth;
  private final boolean largeMask;
  private final int pictureHeight;
  private Pixels pixels;
  private final float[] amounts;
  private OptionalInt ownBackground = OptionalInt.empty();
  private boolean coloured = true;
  private boolean photograph;
  private boolean edgeToEdge;

  private Ink(Picture picture) {
    this.pictureWidth = picture.width();
    this.pictureHeight = picture.height();
    this.largeMask = picture.isIntensities() && Math.max(pictureWidth, pictureHeight) >= LARGE_SIDE;
    this.pixels = Pixels.of(picture);
    this.amounts = new float[pixels.size()];
  }

  private Ink(Ink other, float[] amounts) {
    this.pictureWidth = other.pictureWidth;
    this.pictureHeight = other.pictureHeight;
    this.largeMask = other.largeMask;
    this.pixels = other.pixels;
    this.amounts = amounts;
    this.ownBackground = other.ownBackground;
    this.coloured = other.coloured;
    this.photograph = other.photograph;
    this.edgeToEdge = other.edgeToEdge;
  }

  /** The same picture with other amounts of ink. */
  Ink withAmounts(Density density) {
    return new Ink(this, density.values());
  }

  /** Finds the ink, or with {@code inverted} takes everything else for it. */
  static Ink of(Picture picture, boolean inverted) {
    var ink = new Ink(picture);
    boolean noPlainBackground = false;
    if (picture.isIntensities()) {
      ink.coloured = false;
      System.arraycopy(ink.pixels.channels()[0], 0, ink.amounts, 0, ink.amounts.length);
    } else if (ink.hasTransparentBackground()) {
      ink.coloured = !inverted;
      System.arraycopy(ink.pixels.opacity(), 0, ink.amounts, 0, ink.amounts.length);
    } else {
      noPlainBackground = !ink.readOpaque();
    }
    if (!ink.normalise()) {
      throw new InvalidInputException(
          picture.name() + ": the picture is blank: all of it is one shade");
    }
    if (inverted) {
      ink.invert();
    }
    ink.photograph = ink.coloured && PhotoClassifier.isPhotograph(ink.pixels, ink.amounts);
    ink.edgeToEdge = ink.photograph && noPlainBackground;
    if (ink.edgeToEdge) {
      ink.ownBackground = OptionalInt.empty();
      for (int at = 0; at < ink.amounts.length; at++) {
        ink.amounts[at] = Math.max(PHOTOGRAPH_FLOOR, ink.amounts[at]);
      }
    }
    return ink;
  }

  private boolean hasTransparentBackground() {
    float max = largest(pixels.opacity());
    int clear = 0;
    for (float opacity : pixels.opacity()) {
      clear += opacity <= max / 2 ? 1 : 0;
    }
    return clear >= MIN_TRANSPARENT_SHARE * pixels.size();
  }

  /**
   * Takes the ink to be the difference from a plain background, or darkness if there is none.
   *
   * @return whether there is a plain background
   */
  private boolean readOpaque() {
    Optional<Background> plain = Background.of(pixels);
    if (plain.isEmpty() || plain.get().noise() > 0) {
      pixels = FlatFieldCorrection.correct(pixels).orElse(pixels);
      plain = Background.of(pixels);
    }
    double light = Arrays.stream(pixels.border()).mapToDouble(pixels::luma).average().orElse(1);
    boolean darkBorder = light < DARK_BORDER_LUMA;
    ownBackground =
        OptionalInt.of(plain.map(Background::rgb).orElse(darkBorder ? Rgb.BLACK : Rgb.WHITE));
    for (int at = 0; at < amounts.length; at++) {
      float amount =
          plain.isPresent()
              ? pixels.distance(at, plain.get().colour()) - plain.get().noise()
              : darkBorder ? pixels.luma(at) : 1 - pixels.luma(at);
      amounts[at] = Math.max(0, amount) * pixels.opacity()[at];
    }
    return plain.isPresent();
  }

  /** Scales the largest amount to 1. Returns false if all amounts are equal. */
  private boolean normalise() {
    float max = largest(amounts);
    boolean varies = false;
    for (int at = 0; max > 0 && at < amounts.length; at++) {
      varies |= amounts[at] < max;
      amounts[at] /= max;
    }
    return varies;
  }

  private void invert() {
    var formerInk = new Rgb.Mean();
    for (int at = 0; at < amounts.length; at++) {
      formerInk.add(pixels.colour(at), Math.pow(amounts[at], 4));
      amounts[at] = 1 - amounts[at];
    }
    ownBackground =
        ownBackground.isPresent()
            ? OptionalInt.of(formerInk.orElse(Rgb.DEFAULT_BACKGROUND))
            : ownBackground;
    normalise();
  }

  private static float largest(float[] values) {
    float largest = 0;
    for (float value : values) {
      largest = Math.max(largest, value);
    }
    return largest;
  }

  int pictureWidth() {
    return pictureWidth;
  }

  int pictureHeight() {
    return pictureHeight;
  }

  /** The ink at working size, which may be smaller than the picture. */
  Density density() {
    return new Density(pixels.width(), pixels.height(), amounts);
  }

  /** Whether it is a photograph with no background, so that no ground shows within its frame. */
  boolean isEdgeToEdge() {
    return edgeToEdge;
  }

  Pixels pixels() {
    return pixels;
  }

  /** The colour behind the ink, if the picture has one. */
  OptionalInt ownBackground() {
    return ownBackground;
  }

  /** Whether it is bare intensities at a high resolution, as text and points are drawn. */
  boolean isLargeMask() {
    return largeMask;
  }

  boolean isLettering() {
    return largeMask && density().squares() > MIN_LETTERING_STRENGTH * density().total();
  }

  /**
   * How opaque a pixel's ink is. Ink with no colour of its own can only show its shades in this
   * way.
   */
  double opacity(int at) {
    return coloured ? pixels.opacity()[at] : Math.min(1, amounts[at] / OPAQUE_AMOUNT);
  }

  boolean isColoured() {
    return coloured;
  }

  /** Whether the ink has shades, and not a few flat colours. */
  boolean isPhotograph() {
    return photograph;
  }

  /**
   * The colour around a point, in pixels of {@link #density()}. In a drawing the strongest ink
   * counts most, or a soft edge would give pale dots.
   */
  int colourAround(double x, double y, double dotRadius) {
    var mean = new Rgb.Mean();
    double radius = Math.max(dotRadius, photograph ? 1 : 2);
    int right = Math.min(pixels.width() - 1, (int) (x + radius));
    int bottom = Math.min(pixels.height() - 1, (int) (y + radius));
    for (int row = Math.max(0, (int) (y - radius)); row <= bottom; row++) {
      for (int column = Math.max(0, (int) (x - radius)); column <= right; column++) {
        int at = row * pixels.width() + column;
        double across = (column + 0.5 - x) / radius;
        double down = (row + 0.5 - y) / radius;
        double nearness = Math.max(0, 1 - across * across - down * down);
        double strength = photograph ? 1 : (double) amounts[at] * amounts[at];
        double weight = nearness * nearness * strength * strength;
        mean.add(pixels.colour(at), weight * weight * pixels.opacity()[at]);
      }
    }
    return mean.orElse(pixels.colour(density().index(x, y)));
  }
}
