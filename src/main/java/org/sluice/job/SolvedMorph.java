package org.sluice.job;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.sluice.morph.Animation;
import org.sluice.morph.Animation.Timing;
import org.sluice.solver.BackendChoice;

/** A morph job whose plans are known, and whose files are still to be written. */
public final class SolvedMorph {
  /** Is told of each frame. What it throws ends the writing. */
  @FunctionalInterface
  public interface FrameListener {
    void written(int done, int total);
  }

  private final List<MorphReport.Step> steps;
  private final Animation animation;
  private final MorphFiles files;
  private final BackendChoice backend;
  private final double stippleSeconds;
  private final double planSeconds;

  SolvedMorph(
      List<MorphReport.Step> steps,
      Animation animation,
      MorphFiles files,
      BackendChoice backend,
      double stippleSeconds,
      double planSeconds) {
    this.steps = steps;
    this.animation = animation;
    this.files = files;
    this.backend = backend;
    this.stippleSeconds = stippleSeconds;
    this.planSeconds = planSeconds;
  }

  /** This morph, whose writing ends in a {@link CancellationException} once the condition holds. */
  public SolvedMorph stopWhen(BooleanSupplier condition) {
    return new SolvedMorph(
        steps, animation.stopWhen(condition), files, backend, stippleSeconds, planSeconds);
  }

  public MorphReport write(FrameListener listener) {
    int count = animation.frameCount();
    int total = files.folder().isPresent() ? 2 * count : count;
    Map<String, Object> fields = new LinkedHashMap<>();
    List<String> warnings = new ArrayList<>();
    List<Timing> timings = new ArrayList<>();
    timings.add(animation.progress(done -> listener.written(done, total)).write(files.output()));
    fields.put("output", files.output().toString());
    if (files.folder().isPresent()) {
      Path folder = files.folder().get();
      timings.add(
          animation.progress(done -> listener.written(count + done, total)).writeFrames(folder));
      fields.put("frames_dir", folder.toString());
      Path stale = animation.frameFile(folder, count);
      if (Files.exists(stale)) {
        warnings.add(stale + " and any later frames are left from an earlier, longer morph");
      }
    }
    fields.put("frames", count);
    fields.put("stipple_seconds", stippleSeconds);
    fields.put("plan_seconds", planSeconds);
    fields.put("render_seconds", timings.stream().mapToDouble(Timing::renderSeconds).sum());
    fields.put("encode_seconds", timings.stream().mapToDouble(Timing::encodeSeconds).sum());
    Optional<String> note =
        steps.stream()
            .flatMap(step -> BackendNote.of(backend, step.outcome().backend()).stream())
            .findFirst();
    return new MorphReport(steps, fields, warnings, note);
  }
}
