package org.sluice.loss;

import org.sluice.geometry.Duplicates;
import org.sluice.geometry.Geometry;
import org.sluice.transport.Cost;
import org.sluice.transport.Marginals;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;
import org.sluice.transport.PointCost;
import org.sluice.transport.Potentials;
import org.sluice.transport.Problem;

/** The sources or the targets of a problem, so that code is written once for both. */
enum Side {
  SOURCE,
  TARGET;

  Side other() {
    return this == SOURCE ? TARGET : SOURCE;
  }

  double[] weights(Problem problem) {
    return this == SOURCE ? problem.sourceWeights() : problem.targetWeights();
  }

  /** The weights as they were given, before any normalising. */
  double[] proportions(Problem problem) {
    return this == SOURCE ? problem.sourceProportions() : problem.targetProportions();
  }

  boolean isNormalized(Problem problem) {
    return this == SOURCE ? problem.isNormalized() : problem.isTargetNormalized();
  }

  double mass(Problem problem) {
    return this == SOURCE ? problem.sourceMass() : problem.targetMass();
  }

  double rho(Marginals marginals) {
    return this == SOURCE ? marginals.sourceRho() : marginals.targetRho();
  }

  double[] potentials(Potentials potentials) {
    return this == SOURCE ? potentials.f() : potentials.g();
  }

  Measure measure(PointCost cost) {
    return this == SOURCE ? cost.source() : cost.target();
  }

  Problem toItself(Problem problem) {
    return this == SOURCE ? problem.sourceToItself() : problem.targetToItself();
  }

  Duplicates duplicates(Cost cost) {
    return this == SOURCE ? Duplicates.amongSources(cost) : Duplicates.amongTargets(cost);
  }

  /** The costs with this side's points as the rows. */
  Geometry asRows(Geometry geometry) {
    return this == SOURCE ? geometry : geometry.transposed();
  }

  /** The plan, or its transpose, times a row of values for each point of the other side. */
  double[][] gather(Plan plan, double[][] values) {
    return this == SOURCE ? plan.applyAll(values) : plan.applyAllTransposed(values);
  }
}
