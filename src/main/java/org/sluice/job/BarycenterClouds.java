package org.sluice.job;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sluice.barycenter.FreeBarycenter;
import org.sluice.barycenter.FreeBarycenterProblem;
import org.sluice.io.MeasureFiles;
import org.sluice.solver.Options;
import org.sluice.transport.Measure;

/** Files of points, whose barycenter has free points. */
final class BarycenterClouds implements BarycenterInputs {
  private final BarycenterSettings asked;
  private final PointFiles read;
  private final FreeBarycenterProblem problem;

  BarycenterClouds(BarycenterSettings asked) {
    this.asked = asked;
    this.read = PointFiles.read(asked.inputs(), asked.all());
    List<Measure> clouds = read.files().stream().map(PointFiles.Points::measure).toList();
    // With as many points as its largest input, a barycenter can keep that input's detail.
    int points =
        asked
            .all()
            .integer("points")
            .orElseGet(() -> clouds.stream().mapToInt(Measure::size).max().orElseThrow());
    this.problem =
        asked.named(
            () ->
                FreeBarycenterProblem.of(clouds, points)
                    .metric(read.metric())
                    .weights(asked.weights())
                    .epsilon(asked.epsilon())
                    .debiased(asked.debiased()));
  }

  @Override
  public List<String> warnings() {
    return read.warnings();
  }

  @Override
  public BarycenterAnswer solve(Options options) {
    FreeBarycenter found = FreeBarycenter.of(problem, options);
    Map<String, Object> sizes = new LinkedHashMap<>();
    sizes.put("n", found.measure().size());
    sizes.put("dimension", found.measure().dimension());
    if (!read.columns().isEmpty()) {
      sizes.put("columns", read.columns());
    }
    return new BarycenterAnswer(
        found,
        asked,
        sizes,
        file -> MeasureFiles.writePoints(file, found.points(), read.columns()));
  }
}
