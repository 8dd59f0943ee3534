#include "priors/prior.h"

#include "random/slice.h"

namespace shrinkgraph {
namespace {

struct Registration {
  PriorFactory factory;
  PriorTraits traits;
};

// Built on first use, because priors register themselves while the library loads.
std::map<std::string, Registration>& registrations() {
  static std::map<std::string, Registration> known;
  return known;
}

const Registration& find_registration(const std::string& name) {
  const auto found = registrations().find(name);
  if (found == registrations().end()) throw std::invalid_argument("unknown prior: " + name);
  return found->second;
}

}  // namespace

double Prior::setting(const std::string& name, double otherwise) const {
  return context_.settings.count(name) > 0 ? setting(name) : otherwise;
}

const double& Prior::global(const std::string& name) const {
  return context_.hyper.empty() ? context_.settings.at(name) : context_.hyper[0];
}

void Prior::refresh_scales(const double* omega, Index size, double* tau, double* weight) {
  for_each_batch(size, [&](Index start, Index count) {
    Scales scales{Array(tau + start, count), Array(weight + start, count)};
    const Batch before = scales.tau;
    refresh(ConstArray(omega + start, count), scales);
    if (before.minCoeff() > 0.0) return;
    scales.tau = (before > 0.0).select(scales.tau, 0.0);
    scales.weight = (before > 0.0).select(scales.weight, 0.0);
  });
}

// On x = log a. Where the scales follow, the off-diagonal entries' densities cancel their Jacobian.
double Prior::stretch_all(Span<double> omega, Span<double> tau) {
  const Index p = context_.p;
  const double power = hyper_power();
  auto moving = static_cast<double>(p);
  double misfit = 0.0;
  for (Index k = 0; k < (power == 0.0 ? tau.size() : 0); ++k) {
    if (!(tau[k] > 0.0)) continue;
    moving += 1.0;
    misfit += 0.5 * omega[p + k] * omega[p + k] / tau[k];
  }
  const auto log_density = [&](double x) {
    const double a = std::exp(x);
    double total = moving * x - misfit * a * a;
    for_each_batch(p, [&](Index start, Index count) {
      total -= 2.0 * log(1.0 + a * ConstArray(&omega[start], count)).sum();
    });
    return power == 0.0 ? total : total + log_followed_density(a);
  };
  const double a = std::exp(slice_step(0.0, 8.0 / std::sqrt(moving), log_density, random()));
  Array(omega.data(), omega.size()) *= a;
  if (power != 0.0) {
    follow(a, context_.hyper.data());
    Array(tau.data(), tau.size()) *= a * a;
  }
  return a;
}

bool register_factory(const char* name, PriorFactory factory, const PriorTraits& traits) {
  return registrations().emplace(name, Registration{factory, traits}).second;
}

const PriorTraits& prior_traits(const std::string& name) { return find_registration(name).traits; }

std::unique_ptr<Prior> make_prior(const std::string& name, PriorContext context) {
  context.traits = prior_traits(name);
  return find_registration(name).factory(context);
}

}  // namespace shrinkgraph
