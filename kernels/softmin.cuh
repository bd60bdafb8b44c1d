// The softmin, or soft c-transform: f_i = eta log a_i - eta log sum_j exp((g_j - C_ij) / eta), passed
// through a marginal's rule. Every log-domain Sinkhorn kernel is built from these two parts.
#pragma once
#include "marginal.cuh"

// This many terms are added at a time, and share one rescaling of the sum.
constexpr int TERM_GROUP = 4;

// A running log-sum-exp, which takes one pass (Milakov and Gimelshein, arXiv:1805.02867). The sum of
// exp(term / eta) so far is sum * exp(peak / eta), where `peak` is the largest term.
template <class T>
struct LogSumExp {
  T peak = LOWEST;  // not -infinity, whose difference from itself is NaN
  T sum = 0;

  // A term of -infinity adds nothing.
  __device__ void add(const T (&terms)[TERM_GROUP], T inverseEta) {
    T highest = peak;
#pragma unroll
    for (int k = 0; k < TERM_GROUP; k++) highest = fmax(highest, terms[k]);
    if (highest > peak) sum *= expOrZero((peak - highest) * inverseEta);
    peak = highest;
#pragma unroll
    for (int k = 0; k < TERM_GROUP; k++) sum += expOrZero((terms[k] - peak) * inverseEta);
  }

  // Merges the sums of a warp's lanes. The whole warp must call this, and every lane gets the result.
  __device__ void mergeLanes(T inverseEta) {
    const T highest = laneMax(peak);
    sum = laneSum(sum * expOrZero((peak - highest) * inverseEta));
    peak = highest;
  }

  // Merges `count` partial sums that are stored `stride` apart.
  __device__ static LogSumExp merge(const real* peaks, const real* sums, int count, offset stride,
                                    T inverseEta) {
    LogSumExp all;
    for (int s = 0; s < count; s++) all.peak = fmax(all.peak, (T)peaks[s * stride]);
    for (int s = 0; s < count; s++) {
      all.sum += sums[s * stride] * expOrZero((peaks[s * stride] - all.peak) * inverseEta);
    }
    return all;
  }
};

// What a line sums to under its old potential, and under its new one.
struct LineSums {
  double before, after;

  __device__ double change() const { return fabs(before - after); }
};

// Updates a line's potential from the log-sum-exp of its terms, which are g_j - C_ij for a row.
template <class T>
__device__ __forceinline__ LineSums updatePotential(const UpdateRule& rule, double weight,
                                                    const LogSumExp<T>& terms, double& potential) {
  const double balanced = rule.eta * (log(weight) - log((double)terms.sum)) - terms.peak;
  const double before = terms.sum * exp((potential + terms.peak) / rule.eta);
  potential = rule.potential(weight, balanced);
  return {before, weight * rule.massRatio(weight, balanced)};
}
