package org.sluice.morph;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.util.Locale;
import org.sluice.io.font.StrokeFont;

/** The strip under a panel, which names the solver and says whether it converged. */
final class Caption {
  /** The fill under a morph that did not converge. */
  private static final int WARNING_RED = 0xc62828;

  /** Room for two lines that can be read. */
  private static final int MIN_HEIGHT = 32;

  // The layout of the two lines, as shares of the strip's height and width.
  private static final double LABEL_TOP = 0.14;
  private static final double LABEL_HEIGHT = 0.34;
  private static final double VERDICT_TOP = 0.6;
  private static final double VERDICT_HEIGHT = 0.26;
  private static final double MAX_LINE_WIDTH = 0.94;

  /** In the font's units, of which a line is {@link StrokeFont#HEIGHT}. */
  private static final float PEN_WIDTH = 1.3f;

  /** "Converged" is blended this far into the fill, so that the label stands out. */
  private static final double VERDICT_FADE = 0.35;

  private Caption() {}

  static int height(int panelWidth) {
    return Math.max(MIN_HEIGHT, panelWidth / 16 * 2);
  }

  /** Returns the strip's pixels. It is red if any of the morph's solves did not converge. */
  static int[] draw(Motion morph, int width, int background) {
    boolean failed = !morph.converged();
    int fill = failed ? WARNING_RED : background;
    int textColour = Rgb.isDark(fill) ? Rgb.WHITE : Rgb.BLACK;
    String verdict =
        failed ? "not converged: " + morph.status().label().replace('_', ' ') : "converged";
    int height = height(width);
    var strip = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = strip.createGraphics();
    graphics.setColor(new Color(fill));
    graphics.fillRect(0, 0, width, height);
    graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    graphics.setStroke(new BasicStroke(PEN_WIDTH, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    graphics.setColor(new Color(textColour));
    write(graphics, morph.label(), width, LABEL_TOP * height, LABEL_HEIGHT * height);
    graphics.setColor(new Color(failed ? textColour : Rgb.mix(textColour, fill, VERDICT_FADE)));
    write(graphics, verdict, width, VERDICT_TOP * height, VERDICT_HEIGHT * height);
    graphics.dispose();
    return Scene.pixels(strip);
  }

  /** Centres a line, and shrinks it if it is too long. */
  private static void write(
      Graphics2D graphics, String text, int width, double top, double height) {
    Path2D path = StrokeFont.path(text.toLowerCase(Locale.ROOT));
    double length = path.getBounds2D().getMaxX();
    double scale = Math.min(height / StrokeFont.HEIGHT, MAX_LINE_WIDTH * width / length);
    var line = (Graphics2D) graphics.create();
    line.translate((width - scale * length) / 2, top);
    line.scale(scale, scale);
    line.draw(path);
    line.dispose();
  }
}
