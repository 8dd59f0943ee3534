#include "random/random.h"

#include <cmath>

#include "kernels/xoshiro.h"

namespace shrinkgraph {
namespace {

// SplitMix64, which spreads neighbouring seeds over the whole state space.
std::uint64_t split_mix(std::uint64_t& counter) {
  std::uint64_t z = counter += 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

std::uint64_t join_halves(std::uint32_t low, std::uint32_t high) {
  return low | (std::uint64_t{high} << 32);
}

}  // namespace

void Random::seed(std::uint32_t seed, std::uint32_t stream) {
  std::uint64_t counter = join_halves(seed, stream);
  counter = split_mix(counter);
  for (std::uint64_t& word : lanes_) word = split_mix(counter);
  for (std::uint64_t& word : single_) word = split_mix(counter);
}

void Random::load(const std::int32_t* saved) {
  for (Index k = 0; 2 * k < kSavedSize; ++k) {
    (k < kLaneWords ? lanes_[k] : single_[k - kLaneWords]) = join_halves(
        static_cast<std::uint32_t>(saved[2 * k]), static_cast<std::uint32_t>(saved[2 * k + 1]));
  }
}

void Random::save(std::int32_t* saved) const {
  for (Index k = 0; 2 * k < kSavedSize; ++k) {
    const std::uint64_t word = k < kLaneWords ? lanes_[k] : single_[k - kLaneWords];
    saved[2 * k] = static_cast<std::int32_t>(word);
    saved[2 * k + 1] = static_cast<std::int32_t>(word >> 32);
  }
}

double Random::uniform() {
  std::uint64_t bits = 0;
  xoshiro_step(single_, bits);
  return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
}

// Marsaglia's polar method.
double Random::normal() {
  while (true) {
    const double x = 2.0 * uniform() - 1.0;
    const double y = 2.0 * uniform() - 1.0;
    const double square = x * x + y * y;
    if (square < 1.0) return x * std::sqrt(-2.0 * std::log(square) / square);
  }
}

// Marsaglia and Tsang's method, with their boost for shapes under 1.
double Random::gamma(double shape) {
  const bool boosted = shape < 1.0;
  const double boost = boosted ? std::pow(uniform(), 1.0 / shape) : 1.0;
  const double d = shape + (boosted ? 2.0 : -1.0) / 3.0;
  const double slope = 1.0 / std::sqrt(9.0 * d);
  while (true) {
    const double z = normal();
    const double root = 1.0 + slope * z;
    if (root <= 0.0) continue;
    const double cube = root * root * root;
    const double u = uniform();
    if (u < 1.0 - 0.0331 * (z * z) * (z * z) ||
        std::log(u) < 0.5 * z * z + d * (1.0 - cube + std::log(cube))) {
      return d * cube * boost;
    }
  }
}

// How far past `start` >= 0 a standard normal falls, given that it is at most `width` past it. The
// proposal is uniform where the density falls little, a normal where that often lands inside, and
// otherwise an exponential cut at `width`, with Robert's (1995) rate.
double Random::normal_tail(double start, double width) {
  while (width * (start + 0.5 * width) < 1.2) {
    const double excess = width * uniform();
    const double fall = excess * (start + 0.5 * excess);
    const double u = uniform();
    if (u < 1.0 - fall || u < std::exp(-fall)) return excess;
  }
  while (start < 0.4) {
    const double excess = std::abs(normal()) - start;
    if (excess > 0.0 && excess < width) return excess;
  }
  const double peak = 2.0 / (start + std::hypot(start, 2.0));  // the rate minus `start`
  const double rate = start + peak;
  const double mass = rate * width > 40.0 ? 1.0 : -std::expm1(-rate * width);
  const double nearest = std::min(peak, width) - peak;
  while (true) {
    const double excess = -std::log1p(-mass * uniform()) / rate;
    const double miss = excess - peak;
    if (2.0 * std::log(uniform()) < nearest * nearest - miss * miss) return excess;
  }
}

double Random::truncated_normal(double mean, double sd, double lower, double upper) {
  const double low = (lower - mean) / sd;
  const double high = (upper - mean) / sd;
  const double width = (upper - lower) / sd;
  // A NaN would keep the rejection loops turning for ever.
  if (!(width > 0.0 && low <= high && std::isfinite(mean))) throw PrecisionLost();
  // Tail draws are measured from the bound, since mean + sd z would cancel far out.
  if (low >= 0.0) return lower + sd * normal_tail(low, width);
  if (high <= 0.0) return upper - sd * normal_tail(-high, width);
  while (true) {
    if (width > 2.5) {
      const double z = normal();
      if (low < z && z < high) return mean + sd * z;
    } else {
      const double z = low + width * uniform();
      const double u = uniform();
      if (u < 1.0 - 0.5 * z * z || u < std::exp(-0.5 * z * z)) return mean + sd * z;
    }
  }
}

// Those that a trial rejects get another together, and the few that are left are drawn one by one.
void Random::fill_truncated_normals(const Truncation& cut, const double* means, double* out,
                                    Index count) {
  static_assert(kBatchSize <= kTrialBatch);
  constexpr int kTrials = 5;
  std::array<Index, kBatchSize> places;
  std::array<double, kBatchSize> open_means;
  std::array<double, kBatchSize> trials;
  kernels_.plain_trials(lanes_.data(), cut, means, out, count);
  Index open = 0;
  for (Index k = 0; k < count; ++k) {
    places[open] = k;
    open += static_cast<Index>(out[k] == INFINITY);
  }
  for (int trial = 1; trial < kTrials && open > 1; ++trial) {
    for (Index k = 0; k < open; ++k) open_means[k] = means[places[k]];
    kernels_.tilted_trials(lanes_.data(), cut, open_means.data(), trials.data(), open);
    Index left = 0;
    for (Index k = 0; k < open; ++k) {
      out[places[k]] = trials[k];
      places[left] = places[k];
      left += static_cast<Index>(trials[k] == INFINITY);
    }
    open = left;
  }
  for (const Index k : Span<Index>(places.data(), open)) {
    out[k] = truncated_normal(means[k], cut.sd, cut.lower, cut.upper);
  }
}

Batch Random::uniforms(Index count) {
  Batch out(count);
  fill_uniforms(out.data(), count);
  return out;
}

Batch Random::normals(Index count) {
  Batch out(count);
  fill_normals(out.data(), count);
  return out;
}

Batch Random::cauchys(Index count) {
  Batch out(count);
  kernels_.cauchys(lanes_.data(), out.data(), count);
  return out;
}

Batch Random::exponentials(Index count) {
  Batch out = uniforms(count);
  kernels_.log(out.data(), count);
  out = -out;
  return out;
}

Batch Random::gammas(double shape, Index count) {
  const double trial_shape = shape < 1.0 ? shape + 1.0 : shape;
  Batch out(count);
  kernels_.gamma_trials(lanes_.data(), trial_shape, out.data(), count);
  for (Index k = 0; k < count; ++k) {
    if (out[k] < 0.0) out[k] = gamma(trial_shape);
  }
  if (shape < 1.0) {
    // The floor of e^-300 keeps reciprocals finite.
    Batch boost = (exponentials(count) / -shape).max(-300.0);
    kernels_.exp(boost.data(), count);
    out *= boost;
  }
  return out;
}

Batch Random::laplace_variances(const Batch& size, const Batch& rate) {
  Batch out(size.size());
  kernels_.laplace_variances(lanes_.data(), size.data(), rate.data(), out.data(), out.size());
  return out;
}

}  // namespace shrinkgraph
