package org.sluice.job;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.sluice.barycenter.Barycenter;
import org.sluice.barycenter.BarycenterProblem;
import org.sluice.io.GridShading;
import org.sluice.io.GridValues;
import org.sluice.io.MatrixFiles;
import org.sluice.io.MeasureFiles;
import org.sluice.io.picture.Picture;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.PointMetric;

/** Pictures or arrays of one shape, whose barycenter lies on the same grid. */
final class BarycenterGrids implements BarycenterInputs {
  private final BarycenterSettings asked;
  private final List<GridShading> shadings = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<Integer> shape;
  private final BarycenterProblem problem;

  BarycenterGrids(BarycenterSettings asked, Path output) {
    this.asked = asked;
    PointMetric metric = MetricSettings.betweenPixels(asked.all());
    List<ProblemInput> inputs =
        asked.inputs().stream().map(name -> ProblemInput.listed(asked.all(), name)).toList();
    List<GridValues> grids = new ArrayList<>(List.of(read(inputs.get(0))));
    this.shape = grids.get(0).shape();
    if (shape.size() == 3 && !MatrixFiles.hasExtension(output, ".npy")) {
      throw asked.all().mustBe("output", "a .npy file, since the grids are 3-D");
    }
    for (ProblemInput input : inputs.subList(1, inputs.size())) {
      GridValues grid = read(input);
      if (!grid.shape().equals(shape)) {
        throw new InvalidInputException(
            "%s is %s, but %s is %s: the grids must have the same shape"
                .formatted(
                    inputs.get(0).name(), describe(shape), input.name(), describe(grid.shape())));
      }
      grids.add(grid);
    }
    warnings.addAll(ProblemInput.unusedColumnOptions(asked.all(), inputs));
    this.problem =
        asked.named(
            () ->
                posed(grids)
                    .metric(metric)
                    .weights(asked.weights())
                    .epsilon(asked.epsilon())
                    .debiased(asked.debiased()));
  }

  private GridValues read(ProblemInput input) {
    boolean invert = asked.all().flag("invert");
    Optional<Picture> given = input.picture();
    if (given.isEmpty()) {
      if (invert) {
        throw new InvalidInputException(
            "--invert is for pictures, but " + input.name() + " is not one");
      }
      shadings.add(GridShading.OF_ARRAY);
      return input.grid();
    }
    Picture picture = invert ? given.get().inverted() : given.get();
    var grid = new GridValues(picture.masses(), OptionalInt.empty());
    GridShading shading = GridShading.of(picture, invert);
    shadings.add(shading);
    if (!invert && warnings.isEmpty() && shading.isMostlyLight()) {
      warnings.add(
          input.name()
              + " is mostly light, and a pixel's mass is its brightness: --invert moves dark shapes instead");
    }
    return grid;
  }

  private static BarycenterProblem posed(List<GridValues> grids) {
    return grids.get(0).layers().isPresent()
        ? BarycenterProblem.onVoxelGrids(
            grids.stream().map(GridValues::volume).toArray(double[][][][]::new))
        : BarycenterProblem.onGrids(
            grids.stream().map(GridValues::rows).toArray(double[][][]::new));
  }

  private static String describe(List<Integer> shape) {
    return shape.stream().map(String::valueOf).collect(Collectors.joining(" x "));
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public BarycenterAnswer solve(Options options) {
    Map<String, Object> sizes = new LinkedHashMap<>();
    sizes.put("n", problem.cost().rows());
    sizes.put("shape", shape);
    return new BarycenterAnswer(Barycenter.of(problem, options), asked, sizes, this::write);
  }

  private void write(Path file, double[] masses) {
    if (MatrixFiles.hasExtension(file, ".png")) {
      GridShading.mean(shadings, asked.weights()).write(file, masses, shape.get(1));
    } else {
      MeasureFiles.writeGrid(file, masses, shape);
    }
  }
}
