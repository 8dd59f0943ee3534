// What R must know to allocate a chain, and which only the core decides.
#include "chain/warm_up.h"
#include "convert.h"

// The lengths of some of a chain's vectors, and the sweeps in a trace of warm-up.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_layout(const std::string& prior, int p, int lags, int mean_terms = 0) {
  const shrinkgraph::PriorTraits& traits = shrinkgraph::prior_traits(prior);
  shrinkgraph::Model model;
  model.p = p;
  model.series.lags = lags;
  const std::map<std::string, shrinkgraph::Index> lengths{
      {"random", shrinkgraph::Random::kSavedSize},
      {"neighbours", shrinkgraph::kNeighbours * p},
      {"lag_prior", model.lag_prior_size()},
      {"prior_mean", traits.mean_count(p)},
      {"prior_state", traits.state_size(p, mean_terms)},
      {"traced_sweeps", shrinkgraph::kTraceLength}};
  Rcpp::List layout;
  for (const auto& [name, length] : lengths) layout[name] = static_cast<double>(length);
  return layout;
}

// [[Rcpp::export(rng = false)]]
std::vector<std::string> core_position_names() { return shrinkgraph::position_names(); }

// [[Rcpp::export(rng = false)]]
bool core_has_point_mass(const std::string& prior) {
  return shrinkgraph::prior_traits(prior).has_point_mass;
}
