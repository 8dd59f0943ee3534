#include "convert.h"

#include "chain/warm_up.h"

namespace shrinkgraph {
namespace {

constexpr Index kAnyLength = -1;

void require(bool holds, const std::string& name) {
  if (!holds) throw std::invalid_argument("the saved `" + name + "` is damaged");
}

// Never converts, since the core must write to the very memory that R holds.
template <typename T>
Span<T> view(const Rcpp::List& list, const char* name, Index size) {
  constexpr bool kIsReal = std::is_same_v<T, double>;
  SEXP x = list[name];
  require(TYPEOF(x) == (kIsReal ? REALSXP : INTSXP), name);
  require(size == kAnyLength || Rf_xlength(x) == size, name);
  if (Rf_xlength(x) == 0) return {};
  if constexpr (kIsReal) {
    return {REAL(x), Rf_xlength(x)};
  } else {
    return {INTEGER(x), Rf_xlength(x)};
  }
}

Index whole(const Rcpp::List& list, const char* name, double least) {
  const auto value = Rcpp::as<double>(list[name]);
  require(value >= least && value < 0x1p53, name);
  return static_cast<Index>(value);
}

Sums as_sums(const Rcpp::List& chain, const Model& model, Index latent_count) {
  const Index parameters = model.parameter_count();
  const Index pairs = pair_count(model.p);
  const Sums sums{view<double>(chain, "mean", parameters),
                  view<double>(chain, "squares", parameters),
                  view<double>(chain, "open_batch", parameters),
                  view<std::int32_t>(chain, "batch_means", kAnyLength),
                  view<double>(chain, "partial_mean", pairs),
                  view<double>(chain, "partial_squares", pairs),
                  view<std::int32_t>(chain, "edge_count", pairs),
                  view<double>(chain, "inclusion", kAnyLength),
                  view<std::int32_t>(chain, "effect_count", model.effect_count()),
                  view<double>(chain, "covariance", packed_size(model.p)),
                  view<double>(chain, "latent_mean", latent_count),
                  view<double>(chain, "latent_squares", latent_count),
                  view<double>(chain, "draws", kAnyLength)};
  require(!sums.batch_means.empty() && sums.batch_means.size() % (8 * parameters) == 0,
          "batch_means");
  require(sums.inclusion.empty() || sums.inclusion.size() == 2 * pairs, "inclusion");
  return sums;
}

// Calls visit(name, field) for each field, in the order in which R keeps them as doubles.
template <typename Visit>
void for_each_field(Position& position, const Visit& visit) {
  visit("sweep", position.sweep);
  visit("column", position.column);
  visit("next_rebuild", position.next_rebuild);
  visit("pd_violations", position.pd_violations);
  visit("drift", position.drift);
  visit("dominated_share", position.tuning.dominated_share);
  visit("log_determinant", position.log_determinant);
  visit("migrated", position.migrated);
  visit("by_columns", position.tuning.by_columns);
  visit("idle_swaps", position.tuning.idle[kRivals]);
  visit("idle_cliques", position.tuning.idle[kCliques]);
  visit("idle_relinks", position.tuning.idle[kRelinks]);
}

Span<double> view_position(const Rcpp::List& chain) {
  return view<double>(chain, "position", static_cast<Index>(position_names().size()));
}

Position read_position(const Rcpp::List& chain, Index p) {
  const double* saved = view_position(chain).data();
  Position position;
  for_each_field(position, [&](const char* /*name*/, auto& field) {
    using Field = std::remove_reference_t<decltype(field)>;
    if (std::is_same_v<Field, Index>) require(*saved >= 0.0 && *saved < 0x1p53, "position");
    field = static_cast<Field>(*saved++);
  });
  require(position.column < p && position.drift >= 0.0 && position.tuning.dominated_share >= 0.0,
          "position");
  return position;
}

SweepState as_sweep_state(const Rcpp::List& chain, Index p) {
  const SweepState state{view<double>(chain, "sigma_base", packed_size(p)),
                         view<double>(chain, "sigma_pending", p),
                         view<std::int32_t>(chain, "order", p),
                         view<std::int32_t>(chain, "neighbours", kNeighbours * p),
                         view<double>(chain, "affinity", kNeighbours * p)};
  std::vector<bool> seen(p);
  for (const std::int32_t j : state.order) {
    require(j >= 0 && j < p && !seen[j], "order");
    seen[j] = true;
  }
  for (const std::int32_t j : state.neighbours) require(j >= 0 && j < p, "neighbours");
  return state;
}

Span<const std::int32_t> view_numbers(const Rcpp::List& list, const char* name, Index size,
                                      Index limit) {
  const Span<std::int32_t> numbers = view<std::int32_t>(list, name, size);
  for (const std::int32_t number : numbers) require(number >= 0 && number < limit, name);
  return numbers;
}

Series as_series(const Rcpp::List& model, Index rows, Index p) {
  const Index lags = whole(model, "lags", 0);
  if (lags == 0) return {};
  Series series;
  series.lags = lags;
  series.spreads = view<double>(model, "spreads", p);
  series.factor = view<double>(model, "factor", p);
  if (model.containsElementNamed("people")) return series;
  series.leads = view<double>(model, "leads", kAnyLength);
  require(series.leads.size() % p == 0, "leads");
  series.lagged = view<double>(model, "lagged", rows * lags * p);
  series.sources = view_numbers(model, "sources", rows * lags, rows + series.leads.size() / p);
  return series;
}

People as_people(const Rcpp::List& people, const Model& model) {
  require(model.subject_count > 0, "people");
  const auto depths = view_numbers(people, "depths", model.rows, model.series.lags + 1);
  for (Index t = 0; t < model.rows; ++t) {
    require(depths[t] <= (t == 0 ? 0 : depths[t - 1] + 1), "depths");
  }
  return {depths,
          view<double>(people, "centres", model.p * model.subject_count),
          view<double>(people, "noise", model.p * model.subject_count),
          view<double>(people, "units", model.p),
          Rcpp::as<double>(people["edge_size"]),
          Rcpp::as<double>(people["edge_errors"])};
}

PairTerms as_terms(const Rcpp::List& terms, const Model& model) {
  const Span<double> centres = view<double>(terms, "centres", kAnyLength);
  const Index scale_count = model.hyper_count - centres.size();
  require(!centres.empty() && scale_count > 0, "terms");
  return {view<double>(terms, "scales", pair_count(model.p) * scale_count),
          view<double>(terms, "means", pair_count(model.p) * centres.size()), centres,
          view<double>(terms, "spreads", centres.size())};
}

void read_latent_parts(const Rcpp::List& model, Model& out) {
  out.series = as_series(model, out.rows, out.p);
  out.subject_count = whole(model, "subject_count", 0);
  out.subjects =
      view_numbers(model, "subjects", out.subject_count > 0 ? out.rows : 0, out.subject_count);
  if (model.containsElementNamed("people")) out.people = as_people(model["people"], out);
  out.design = view<double>(model, "design", kAnyLength);
  require(out.design.size() % out.rows == 0, "design");
  out.ridge = Rcpp::as<double>(model["ridge"]);
  out.jitter = view<double>(model, "jitter", out.p);
  out.categories = view<std::int32_t>(model, "categories", out.p);
  Index cuts = 0;
  for (const std::int32_t count : out.categories) {
    const bool has_mean = !out.design.empty() || out.subject_count > 0;
    require(count == 0 || (count >= 2 && has_mean && out.series.lags == 0), "categories");
    cuts += std::max(0, count - 1);
  }
  out.cuts = view<double>(model, "cuts", cuts);
  out.anchors = view<std::int32_t>(model, "anchors", cuts);
}

}  // namespace

const Kernels& choose_kernels(const std::string& name) {
  if (name == "portable") return portable_kernels();
  return name == "avx2" ? avx2_kernels() : fastest_kernels();
}

Model as_model(const Rcpp::List& model) {
  Model out;
  out.p = whole(model, "p", 2);
  out.rows = whole(model, "rows", 1);
  out.dof = static_cast<double>(whole(model, "dof", 0));
  out.data = view<double>(model, "data", kAnyLength);
  require(out.data.empty() || out.data.size() == out.rows * out.p, "data");
  out.scatter = view<double>(model, "scatter", out.data.empty() ? packed_size(out.p) : 0);
  if (!out.data.empty()) read_latent_parts(model, out);
  out.zeros = view<std::int32_t>(model, "zeros", kAnyLength);
  Index previous = -1;
  for (const std::int32_t pair : out.zeros) {
    require(pair > previous && pair < pair_count(out.p), "zeros");
    previous = pair;
  }
  out.df = Rcpp::as<double>(model["df"]);
  out.estimates_df = std::isnan(out.df);
  out.least_df = Rcpp::as<double>(model["least_df"]);
  out.prior = Rcpp::as<std::string>(model["prior"]);
  const Rcpp::List settings = model["prior_settings"];
  for (R_xlen_t k = 0; k < settings.size(); ++k) {
    const auto name = Rcpp::as<std::vector<std::string>>(settings.names())[k];
    out.prior_settings[name] = Rcpp::as<double>(settings[k]);
  }
  out.learns_rates = Rcpp::as<bool>(model["learns_rates"]);
  out.hyper_count = whole(model, "hyper_count", 0);
  if (prior_traits(out.prior).has_terms) out.terms = as_terms(model["terms"], out);
  out.sampler = Rcpp::as<std::string>(model["sampler"]);
  out.warmup = whole(model, "warmup", 0);
  out.thin = whole(model, "thin", 1);
  out.edge_size = Rcpp::as<double>(model["edge_size"]);
  out.kernels = &choose_kernels(Rcpp::as<std::string>(model["kernels"]));
  return out;
}

ChainState as_state(const Rcpp::List& chain, const Model& model) {
  const Span<double> latent = view<double>(chain, "latent", kAnyLength);
  const PriorTraits& prior = prior_traits(model.prior);
  const Span<double> trace = view<double>(chain, "warm_trace", kAnyLength);
  require(trace.empty() || trace.size() == kTraceLength * model.trace_width(), "warm_trace");
  return {view<double>(chain, "parameters", model.parameter_count()),
          view<double>(chain, "tau", pair_count(model.p)),
          view<double>(chain, "weight", pair_count(model.p)),
          view<double>(chain, "prior_mean", prior.mean_count(model.p)),
          view<double>(chain, "prior_state", prior.state_size(model.p, model.terms.centres.size())),
          latent,
          view<double>(chain, "lag_prior", model.lag_prior_size()),
          view<std::int32_t>(chain, "random", Random::kSavedSize),
          as_sweep_state(chain, model.p),
          read_position(chain, model.p),
          as_sums(chain, model, latent.size()),
          trace};
}

std::vector<std::string> position_names() {
  std::vector<std::string> names;
  Position any;
  for_each_field(any, [&](const char* name, auto& /*field*/) { names.emplace_back(name); });
  return names;
}

void write_position(Position position, const Rcpp::List& chain) {
  double* saved = view_position(chain).data();
  for_each_field(position,
                 [&](const char* /*name*/, auto& field) { *saved++ = static_cast<double>(field); });
}

}  // namespace shrinkgraph
