package org.sluice.morph;

import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.sluice.io.video.AnimationFormat;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;

/**
 * The frames of one morph, or of several side by side. Immutable. Frames are drawn when they are
 * asked for, so memory does not grow with their number.
 *
 * <p>A morph that did not converge always gets a red caption that says so.
 */
public final class Animation {
  /** The most morphs side by side. */
  public static final int MOST_PANELS = 8;

  /** Where the time of writing went. The two overlap, so rendering is what encoding left. */
  public record Timing(double renderSeconds, double encodeSeconds) {}

  private final Scene scene;
  private final Timeline time;
  private final int threads;
  private final IntConsumer progress;
  private final BooleanSupplier stop;

  private Animation(
      Scene scene, Timeline time, int threads, IntConsumer progress, BooleanSupplier stop) {
    this.scene = scene;
    this.time = time;
    this.threads = threads;
    this.progress = progress;
    this.stop = stop;
  }

  /** One morph in the default style. */
  public static Animation of(Morph morph) {
    return of(List.of(morph), Style.defaults());
  }

  /** Morphs side by side, with captions if there are several. All need as many pictures. */
  public static Animation of(List<Morph> morphs, Style style) {
    ArgumentChecks.require("the number of morphs side by side", morphs.size(), 1, MOST_PANELS);
    return ofMotions(morphs.stream().map(Morph::motion).toList(), style);
  }

  /** One smooth morph in the default style. */
  public static Animation of(SmoothMorph morph) {
    return of(morph, Style.defaults());
  }

  /** One smooth morph. It has no dots, so a style that scales them is refused. */
  public static Animation of(SmoothMorph morph, Style style) {
    if (style.dotSize() != 1) {
      throw new InvalidInputException("the style has a dot size, but a smooth morph draws no dots");
    }
    return ofMotions(List.of(morph.motion()), style);
  }

  private static Animation ofMotions(List<Motion> morphs, Style style) {
    int segments = morphs.get(0).segments();
    if (morphs.stream().anyMatch(morph -> morph.segments() != segments)) {
      throw new InvalidInputException("morphs side by side need the same number of pictures");
    }
    if (style.loop() == Loop.CYCLE && !morphs.stream().allMatch(Motion::endsWhereItStarts)) {
      throw new InvalidInputException("a cycle must end on the stipple that it starts from");
    }
    var time = new Timeline(segments, style);
    return new Animation(
        Scene.of(morphs, style), time, Options.defaults().threads(), done -> {}, () -> false);
  }

  /** This animation, drawing so many frames at once. The files do not depend on it. */
  public Animation threads(int threads) {
    return new Animation(
        scene, time, Options.defaults().threads(threads).threads(), progress, stop);
  }

  /** This animation, reporting the frames written so far. What the listener throws ends writing. */
  public Animation progress(IntConsumer framesWritten) {
    return new Animation(scene, time, threads, framesWritten, stop);
  }

  /**
   * This animation, whose writing ends in a {@link java.util.concurrent.CancellationException} once
   * the condition holds. It is asked after each frame, and while ffmpeg is waited for.
   */
  public Animation stopWhen(BooleanSupplier condition) {
    return new Animation(scene, time, threads, progress, condition);
  }

  public int frameCount() {
    return time.frameCount();
  }

  /** Draws a frame, counted from 0. */
  public BufferedImage frame(int index) {
    return at(time.position(ArgumentChecks.require("the frame", index, 0, frameCount() - 1)));
  }

  /** Draws any moment, with no easing: 0 is the first stipple, and 0.5 halfway to the second. */
  public BufferedImage at(double position) {
    return scene.draw(ArgumentChecks.require("the position", position, 0, time.segments()));
  }

  /**
   * Writes the format that the extension names: .gif (also for a name without one), .png or .apng
   * for an animated PNG, or .mp4 or .webm, which need ffmpeg on the PATH. All but MP4 can be
   * transparent. A failure leaves the old file.
   */
  public Timing write(Path file) {
    AnimationFormat format =
        AnimationFormat.of(file)
            .orElseThrow(
                () -> new InvalidInputException(file + ": must be " + AnimationFormat.CHOICES));
    return writer().write(file, format);
  }

  /** Writes a GIF, whatever the file's name. A failure leaves the old file. */
  public Timing writeGif(Path file) {
    return writer().write(file, AnimationFormat.GIF);
  }

  /** Writes frame-0000.png and so on, in full colour. The folder is created if it is missing. */
  public Timing writeFrames(Path folder) {
    return writer().writeFrames(folder);
  }

  private FrameWriter writer() {
    return new FrameWriter(scene, time, threads, progress, stop);
  }

  /** The file that {@link #writeFrames} gives a frame. */
  public Path frameFile(Path folder, int index) {
    return FrameWriter.frameFile(folder, index, frameCount());
  }
}
