// A marginal's half of a Sinkhorn iteration, as data. UpdateRule.java states the method. The rule is
// applied once per line, after the line's pairs have been reduced, so it costs nothing per pair.
#pragma once
#include "common.cuh"

// Structs.java packs this.
struct UpdateRule {
  double eta, exponent, low, high;
  offset relativeEntropy;  // 1 for the KL regulariser, and 0 for entropy

  // The new potential, from the balanced one, at which the line would sum to its weight.
  __device__ double potential(double weight, double balanced) const {
    if (isIdentity()) return balanced;
    const double shift = relativeEntropy ? eta * log(weight) : -eta / 2;
    const double scaled = exponent * (balanced - shift);
    return shift + (scaled < low ? low : scaled > high ? high : scaled);
  }

  // The line's sum at the new potential, divided by its weight.
  __device__ double massRatio(double weight, double balanced) const {
    return isIdentity() ? 1 : exp((potential(weight, balanced) - balanced) / eta);
  }

  __device__ bool isIdentity() const {
    return exponent == 1 && low == -infinity() && high == infinity();
  }
};

// The rows or the columns of one large problem. Structs.java packs this.
struct Marginal {
  const double* weights;
  double* potentials;
  double* changes;  // how much the last update changed each line's sum
  offset lines;
  UpdateRule rule;
};
static_assert(sizeof(Marginal) == 72, "the host packs 72 bytes");

// The scaling update of a line whose kernel has absorbed a potential. `product` is the line's entry
// of K v or K' u. StoredKernel.relaxed states the over-relaxation by omega. Returns the change in
// the line's sum, which is not finite after an overflow.
__device__ __forceinline__ double updateScaling(const UpdateRule& rule, double weight,
                                                double product, double absorbed, double omega,
                                                double& scaling) {
  double updated = weight / product;
  if (!rule.isIdentity()) updated *= rule.massRatio(weight, absorbed + rule.eta * log(updated));
  if (omega != 1) updated *= 1 + (omega - 1) * ((updated - scaling) / fmax(updated, scaling));
  const double change = product * fabs(scaling - updated);
  scaling = updated;
  return change;
}
