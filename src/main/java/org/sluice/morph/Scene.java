package org.sluice.morph;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sluice.core.Heap;
import org.sluice.io.gif.ColourHistogram;
import org.sluice.transport.Remedy;

/** Panels side by side, ready to be drawn at any moment. Threads may draw at once. */
final class Scene {
  /** The space around the pictures, as a share of a panel's longer side. */
  private static final double MARGIN = 0.03;

  /** The narrowest panel whose caption can be read. */
  private static final int CAPTIONED_WIDTH = 200;

  static final Remedy LOWER_SIZE = Remedy.of("lower the style's size").by("lower", "size");

  /**
   * Fills the panel that starts at {@code offset}, in a frame whose rows are {@code stride} long.
   */
  @FunctionalInterface
  interface Painter {
    void draw(double position, int[] frame, int offset, int stride);
  }

  private final Ground ground;
  private final boolean hasPhotographs;
  private final DiscRasteriser rasteriser;
  private final List<Painter> panels = new ArrayList<>();
  private final List<int[]> captions = new ArrayList<>();

  private Scene(List<Stipple> stipples, Style style, int minWidth) {
    double scale = style.size() * (1 - 2 * MARGIN) / Stipple.SIDE;
    int width = minWidth;
    int height = 1;
    for (Stipple stipple : stipples) {
      width = Math.max(width, side(stipple.width() * stipple.scale() * scale, style.size()));
      height = Math.max(height, side(stipple.height() * stipple.scale() * scale, style.size()));
    }
    this.ground = Ground.of(stipples, style);
    this.hasPhotographs = stipples.stream().anyMatch(Stipple::isPhotograph);
    this.rasteriser =
        new DiscRasteriser(new Viewport(width, height, scale), style.dotSize(), ground);
  }

  /** The shorter side is even, as video encoders ask. */
  private static int side(double picture, int size) {
    return Math.min(size, 2 * (int) Math.ceil((picture + 2 * MARGIN * size) / 2));
  }

  static Scene of(Stipple stipple, Style style) {
    var scene = new Scene(List.of(stipple), style, 1);
    ColouredPoints dots = scene.ground.dotsOf(stipple);
    scene.panels.add(
        (position, frame, offset, stride) -> scene.rasteriser.draw(dots, frame, offset, stride));
    return scene;
  }

  static Scene of(List<Motion> morphs, Style style) {
    boolean captioned = style.captions() || morphs.size() > 1 || !morphs.get(0).converged();
    List<Stipple> stipples = morphs.stream().flatMap(morph -> morph.stipples().stream()).toList();
    var scene = new Scene(stipples, style, captioned ? Math.min(style.size(), CAPTIONED_WIDTH) : 1);
    for (Motion morph : morphs) {
      scene.panels.add(morph.painter().apply(scene.rasteriser));
      if (captioned) {
        int[] caption = Caption.draw(morph, scene.rasteriser.view().width(), scene.background());
        Arrays.setAll(caption, at -> scene.ground.pixel(caption[at], 1));
        scene.captions.add(caption);
      }
    }
    return scene;
  }

  int width() {
    return rasteriser.view().width() * panels.size();
  }

  int height() {
    return rasteriser.view().height()
        + (captions.isEmpty() ? 0 : Caption.height(rasteriser.view().width()));
  }

  /** What a frame takes: in full colour, as palette entries, and to choose its own palette. */
  double frameBytes() {
    return (Integer.BYTES + 2.0) * width() * height()
        + (hasPhotographs ? ColourHistogram.BYTES : 0);
  }

  int background() {
    return ground.colour();
  }

  /** If so, the frames have too many colours to share one palette. */
  boolean hasPhotographs() {
    return hasPhotographs;
  }

  /** Whether frames are ARGB, not premultiplied. Otherwise they are RGB, with a top byte of 0. */
  boolean transparent() {
    return ground.transparent();
  }

  /** Draws the moment at which the dots are {@code position} pictures past the first. */
  BufferedImage draw(double position) {
    Heap.require(frameBytes(), "a frame of " + width() + " x " + height() + " pixels", LOWER_SIZE);
    var image =
        new BufferedImage(
            width(),
            height(),
            transparent() ? BufferedImage.TYPE_INT_ARGB : BufferedImage.TYPE_INT_RGB);
    int[] frame = pixels(image);
    int panelWidth = rasteriser.view().width();
    for (int k = 0; k < panels.size(); k++) {
      panels.get(k).draw(position, frame, k * panelWidth, width());
      for (int row = rasteriser.view().height(); row < height(); row++) {
        int from = (row - rasteriser.view().height()) * panelWidth;
        System.arraycopy(captions.get(k), from, frame, row * width() + k * panelWidth, panelWidth);
      }
    }
    return image;
  }

  static int[] pixels(BufferedImage image) {
    return ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
  }
}
