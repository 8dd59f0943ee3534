#include "priors/variable_scales.h"

#include <numeric>

#include "random/slice.h"

namespace shrinkgraph {
namespace {

constexpr double kCauchyScale = 0.06;
constexpr double kCentreSd = 2.0;

// The Cauchy distribution is cut off here, which leaves room for exact copies and none for
// overflow.
constexpr double kFarthestScale = 20.0;

// The data resolve a component if its variance times the rows is above this.
constexpr double kResolved = 0.5;

// The log prior densities of log s_i - centre, and of the centre.
double log_scale_density(double distance) {
  if (std::abs(distance) > kFarthestScale) return -std::numeric_limits<double>::infinity();
  return -std::log(kCauchyScale * kCauchyScale + distance * distance);
}
double log_centre_density(double centre) { return -0.5 * std::pow(centre / kCentreSd, 2); }

}  // namespace

void VariableScales::start() {
  s_ = ConstArray(omega_, p_).sqrt();
  centre_ = s_.log().mean();
}

double VariableScales::redraw_level() {
  const double step = kCentreSd * random_.normal() - centre_;
  shift_all(step);
  return step;
}

void VariableScales::update() {
  const auto count = nonzeros_.size();
  all_.resize(count);
  std::iota(all_.begin(), all_.end(), 0);
  densities_.resize(count);
  trial_.resize(count);
  find_densities(all_, 1.0);
  densities_.swap(trial_);
  for (std::vector<Index>& own : incident_) own.clear();
  for (Index k = 0; k < count; ++k) {
    incident_[nonzeros_.ends[k].first].push_back(k);
    incident_[nonzeros_.ends[k].second].push_back(k);
  }
  for (Index i = 0; i < p_; ++i) move_scale(i);
  move_all_scales();
  jump_level();
  draw_centre();
  for_each_batch(count, [&](Index start, Index size) {
    components_.draw(ConstArray(&nonzeros_.entries[start], size), &nonzeros_.allocations[start]);
  });
}

// The steps have many sizes, since a scale is either held near the centre or far from it.
void VariableScales::move_scale(Index i) {
  const double step = random_.normal() * std::exp(-3.0 * random_.uniform());
  const double distance = std::log(s_[i]) - centre_;
  const double log_ratio =
      log_scale_density(distance + step) - log_scale_density(distance) + log_diagonal_gain(i, step);
  if (try_step(incident_[i], step, log_ratio)) s_[i] *= std::exp(step);
}

// The centre goes along.
void VariableScales::move_all_scales() {
  const double step = random_.normal() / std::sqrt(static_cast<double>(p_) +
                                                   4.0 * static_cast<double>(nonzeros_.size()));
  if (try_step(all_, 2.0 * step, log_gain_of_all(step))) shift_all(step);
}

// Edges of like size fit one component as well as they fit the next in units twice as large, and
// short steps cannot pass between the two. This doubles or halves all units, and the weights go
// along. Their prior is symmetric, so that leaves its density as it is.
void VariableScales::jump_level() {
  const bool doubles = random_.uniform() < 0.5;
  const double step = 0.5 * std::log(doubles ? 2.0 : 0.5);
  components_.rotate_weights(doubles);
  if (try_step(all_, 2.0 * step, log_gain_of_all(step))) {
    shift_all(step);
  } else {
    components_.rotate_weights(!doubles);
  }
}

void VariableScales::stretch_small_entries() {
  const auto rows = static_cast<double>(context_.rows);
  const auto is_small = [&](Index component) {
    return rows * Components::variance(component) < kResolved;
  };
  // Roughly the information about the step, from the components alone.
  auto information = static_cast<double>(p_);
  for (const std::uint8_t component : nonzeros_.allocations) {
    information += is_small(component) ? rows * std::pow(Components::mean(component), 2) : 10.0;
  }
  const double step = random_.normal() / std::sqrt(information);
  const double factor = std::exp(2.0 * step);
  double log_ratio = log_gain_of_all(step);
  proposal_.assign(omega_, omega_ + packed_size(p_));
  for (Index k = 0; k < nonzeros_.size(); ++k) {
    if (is_small(nonzeros_.allocations[k])) {
      proposal_[p_ + pair_index(nonzeros_.ends[k].first, nonzeros_.ends[k].second)] *= factor;
      continue;
    }
    const double before = nonzeros_.entries[k] - Components::mean(nonzeros_.allocations[k]);
    const double after = nonzeros_.entries[k] / factor - Components::mean(nonzeros_.allocations[k]);
    log_ratio +=
        0.5 * (before * before - after * after) / Components::variance(nonzeros_.allocations[k]) -
        2.0 * step;
  }
  if (context_.try_omega(proposal_.data(), log_ratio)) shift_all(step);
}

void VariableScales::shift_all(double step) {
  s_ *= std::exp(step);
  centre_ += step;
}

// What the log priors of the centre and the diagonal gain from shift_all().
double VariableScales::log_gain_of_all(double step) const {
  double gain = log_centre_density(centre_ + step) - log_centre_density(centre_);
  for (Index i = 0; i < p_; ++i) gain += log_diagonal_gain(i, step);
  return gain;
}

void VariableScales::draw_centre() {
  const Eigen::ArrayXd logs = s_.log();
  const auto log_density = [&](double centre) {
    double total = log_centre_density(centre);
    for (Index i = 0; i < p_; ++i) total += log_scale_density(logs[i] - centre);
    return total;
  };
  const double window = 8.0 * kCauchyScale / std::sqrt(static_cast<double>(p_));
  centre_ = slice_step(centre_, window, log_density, random_);
}

// omega_ii has the density exp(-omega_ii / s_i^2) / s_i^2. This is what its log gains when log
// s_i takes a step.
double VariableScales::log_diagonal_gain(Index i, double step) const {
  return -2.0 * step - omega_[i] / (s_[i] * s_[i]) * std::expm1(-2.0 * step);
}

// Tests a step of log(s_i s_j) for the `chosen` entries, and takes it for them if it passes.
// `log_ratio` holds the other terms.
bool VariableScales::try_step(const std::vector<Index>& chosen, double step, double log_ratio) {
  const double factor = std::exp(-step);
  const auto count = static_cast<Index>(chosen.size());
  find_densities(chosen, factor);
  for (Index k = 0; k < count; ++k) log_ratio += trial_[k] - step - densities_[chosen[k]];
  if (!random_.accepts(log_ratio)) return false;
  for (Index k = 0; k < count; ++k) {
    nonzeros_.entries[chosen[k]] *= factor;
    densities_[chosen[k]] = trial_[k];
  }
  return true;
}

// Writes to `trial_` the log densities of the chosen entries times a factor.
void VariableScales::find_densities(const std::vector<Index>& chosen, double factor) {
  for_each_batch(static_cast<Index>(chosen.size()), [&](Index start, Index count) {
    Batch x(count);
    for (Index k = 0; k < count; ++k) x[k] = factor * nonzeros_.entries[chosen[start + k]];
    Array(&trial_[start], count) = components_.log_density(x);
  });
}

}  // namespace shrinkgraph
