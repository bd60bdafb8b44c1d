package org.sluice.io;

import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.sluice.io.picture.Picture;

/**
 * How a picture shows its masses, so that other masses on its grid can be drawn to look like it. A
 * pixel's shade is its mass, from 0 for none to 1 for the most that a picture can show.
 *
 * @param mean the mean shade of the pixels
 * @param peak their greatest shade
 * @param dark whether mass is drawn dark on white, and not light on black
 */
public record GridShading(double mean, double peak, boolean dark) {
  /** An array has no units of brightness, so its greatest mass is drawn white. */
  public static final GridShading OF_ARRAY = new GridShading(0, 1, false);

  /** Shapes seldom cover so much of a picture that they outweigh a light ground. */
  private static final double MOSTLY_LIGHT = 0.6;

  private static final int WHITE = 255;

  /** The shading of {@link Picture#masses}, for a picture that may be the negative of its file. */
  public static GridShading of(Picture picture, boolean negative) {
    var light = new DoubleSummaryStatistics();
    var cover = new DoubleSummaryStatistics();
    picture.forEachPixel(
        (x, y, red, green, blue, opacity) -> {
          light.accept((0.299 * red + 0.587 * green + 0.114 * blue) * opacity);
          cover.accept(opacity);
        });
    // A black shape on a transparent ground is weighed by its opacity.
    return light.getMax() == 0
        ? new GridShading(cover.getAverage(), cover.getMax(), !negative)
        : new GridShading(light.getAverage(), light.getMax(), negative);
  }

  /** The weighted mean, for weights that total 1. It is dark if most of the weight is. */
  public static GridShading mean(List<GridShading> shadings, double[] weights) {
    double mean = 0;
    double peak = 0;
    double dark = 0;
    for (int k = 0; k < weights.length; k++) {
      mean += weights[k] * shadings.get(k).mean;
      peak += weights[k] * shadings.get(k).peak;
      dark += shadings.get(k).dark ? weights[k] : 0;
    }
    return new GridShading(mean, peak, dark > 0.5);
  }

  /** Whether most of the mass is likely to be a light ground, and not the shapes on it. */
  public boolean isMostlyLight() {
    return !dark && mean > MOSTLY_LIGHT;
  }

  /**
   * Draws masses that total 1, row by row, as a grey PNG. It has the mean shade, so that a light
   * ground stays light, unless more is needed for a blurred shape to reach the peak.
   */
  public void write(Path file, double[] masses, int width) {
    double scale = Math.max(mean * masses.length, peak / Arrays.stream(masses).max().orElseThrow());
    var image = new BufferedImage(width, masses.length / width, BufferedImage.TYPE_BYTE_GRAY);
    int[] greys = new int[masses.length];
    for (int i = 0; i < greys.length; i++) {
      int shade = (int) Math.round(WHITE * Math.min(1, scale * masses[i]));
      greys[i] = dark ? WHITE - shade : shade;
    }
    image.getRaster().setPixels(0, 0, width, image.getHeight(), greys);
    AtomicFile.write(
        file,
        out -> {
          // ImageIO's own cache would need a temporary folder.
          try (var stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(image, "png", stream);
          }
        });
  }
}
