// Drives the core without R, for tools/sanitize.sh: every prior, sampler, likelihood and kernel
// set, on threads, with pauses, at sizes on both sides of each remainder and batch boundary.
#include "chain/diagnostics.h"
#include "chain/rank_diagnostics.h"
#include "dynamics/responses.h"
#include "harness.h"
#include "permutations/networks.h"
#include "replicates/replicates.h"

namespace {

constexpr Index kRows = 12;
constexpr Index kGaps = 5;

enum class Data : std::uint8_t { kScatter, kTailsAndGaps, kOrdinal };

// An intercept and a covariate. The last two columns of ordinal data have 2 and 4 categories.
void add_latent_parts(sg::Model& model, sg::Span<double> data, Data kind, Memory& memory) {
  const Index p = model.p;
  const sg::Span<double> design = memory.reals(2 * kRows, 1.0);
  for (Index t = 0; t < kRows; ++t) design[kRows + t] = std::sin(static_cast<double>(t));
  const sg::Span<std::int32_t> categories = memory.integers(p);
  if (kind == Data::kOrdinal) {
    categories[p - 2] = 2;
    categories[p - 1] = 4;
    for (Index t = 0; t < kRows; ++t) {
      data[(p - 2) * kRows + t] = static_cast<double>(1 + t / 7);
      data[(p - 1) * kRows + t] = static_cast<double>(1 + t % 4);
    }
    const sg::Span<double> cuts = memory.reals(4);
    const sg::Span<std::int32_t> anchors = memory.integers(4);
    cuts[1] = -0.7;
    cuts[3] = 0.7;
    anchors[0] = anchors[2] = anchors[3] = 1;
    model.cuts = cuts;
    model.anchors = anchors;
    model.ridge = 0.01;
    data[kRows * p - 1] = NAN;
  } else {
    for (const Index cell : {Index{0}, Index{1}, Index{4}, kRows + 4, kRows * p - 1})
      data[cell] = NAN;
    model.estimates_df = true;
  }
  model.data = data;
  model.design = design;
  model.categories = categories;
  model.jitter = memory.reals(p, 1e-8);
}

// The first columns are near-twins, and one pair is a known zero.
void add_data(sg::Model& model, Data kind, Memory& memory) {
  const Index p = model.p;
  const sg::Span<double> data = memory.reals(kRows * p);
  sg::Random random(*model.kernels);
  random.seed(1, 1);
  random.fill_normals(data.data(), data.size());
  for (Index k = kRows; k < kRows * std::min<Index>(p, 4); ++k)
    data[k] = data[k % kRows] + 0.05 * data[k];
  if (p > 5 && model.sampler != "hrs") model.zeros = memory.integers(1);
  if (kind != Data::kScatter) return add_latent_parts(model, data, kind, memory);
  set_scatter(model, data.data(), memory);
}

// All pairs and every third one, but for a known zero.
void add_terms(sg::Model& model, Memory& memory) {
  const Index pairs = sg::pair_count(model.p);
  const sg::Span<double> scales = memory.reals(2 * pairs);
  const sg::Span<double> means = memory.reals(2 * pairs);
  for (Index k = model.zeros.size(); k < pairs; ++k) {
    scales[k] = 1.0;
    scales[pairs + k] = k % 3 == 0 ? 1.0 : 0.0;
    means[k] = -0.1 / static_cast<double>(model.p * model.p);
    means[pairs + k] = scales[pairs + k] * means[k];
  }
  model.terms = {scales, means, memory.reals(2), memory.reals(2, 2.0)};
}

void run(sg::Model model, Data kind, Index kept, std::uint32_t chains = 3, Index threads = 2) {
  Memory memory;
  add_data(model, kind, memory);
  if (sg::prior_traits(model.prior).has_terms) add_terms(model, memory);
  const Index latent = model.data.empty() ? 0 : model.cuts.empty() ? kRows + kGaps : 2 * kRows;
  const std::vector<sg::Sums> sums = run_chains(model, chains, kept, latent, memory, threads);
  const Index size = model.parameter_count();
  sg::diagnose(sums, kept, memory.reals(size), memory.reals(size));
}

const std::map<std::string, Index> kHyperCounts{
    {"adaptive_lasso", 0}, {"lasso", 1},       {"horseshoe", 1},      {"spike_slab", 0},
    {"ridge", 1},          {"elastic_net", 1}, {"adaptive_ridge", 0}, {"adaptive_elastic_net", 0},
    {"mixture", 2},        {"informed", 4}};

void run_priors(sg::Model model, int& runs) {
  for (const auto& [prior, hyper_count] : kHyperCounts) {
    const bool has_means = sg::prior_traits(prior).has_means();
    if (has_means && model.sampler == "hrs") continue;
    model.prior = prior;
    model.hyper_count = hyper_count;
    for (const Index p : {2, 5, 8, 27, 67, 259}) {
      const bool wide = p > 60;
      const bool goes_wide = prior == "horseshoe" || prior == "lasso" || has_means;
      if (wide && (model.sampler == "bgs" || !goes_wide)) continue;
      model.p = p;
      model.warmup = p == 259 ? 0 : 52;
      for (const Data kind : {Data::kScatter, Data::kTailsAndGaps, Data::kOrdinal}) {
        if (kind == Data::kOrdinal && model.sampler == "hrs") continue;
        model.learns_rates = prior != "lasso" && prior != "elastic_net" && (runs + p) % 2 == 0;
        model.learns_rates |= has_means;
        run(model, kind, wide ? 4 : 21);
        ++runs;
      }
    }
  }
}

// One series whose first rows are its leads. With `latent`, it has subjects, tails and three gaps.
void run_series(sg::Model model, Index lags, bool latent) {
  Memory memory;
  const Index p = model.p;
  const Index slots = lags + kRows;
  const sg::Span<double> all = memory.reals(slots * p);
  sg::Random random(*model.kernels);
  random.seed(1, 1);
  random.fill_normals(all.data(), all.size());
  if (latent) all[0] = all[lags + 3] = all[slots * p - 1] = NAN;
  const sg::Span<double> data = memory.reals(kRows * p);
  const sg::Span<double> lagged = memory.reals(kRows * p * lags);
  const sg::Span<double> leads = memory.reals(lags * p);
  const sg::Span<std::int32_t> sources = memory.integers(kRows * lags);
  for (Index j = 0; j < p; ++j) {
    std::copy_n(&all[j * slots], lags, &leads[j * lags]);
    std::copy_n(&all[j * slots + lags], kRows, &data[j * kRows]);
    for (Index lag = 0; lag < lags; ++lag) {
      std::copy_n(&all[j * slots + lags - lag - 1], kRows, &lagged[(lag * p + j) * kRows]);
    }
  }
  for (Index k = 0; k < sources.size(); ++k) {
    const Index source = k % kRows - k / kRows - 1;
    sources[k] = static_cast<std::int32_t>(source < 0 ? slots + source : source);
  }
  const sg::Span<std::int32_t> subjects = memory.integers(latent ? kRows : 0);
  for (Index t = 0; t < subjects.size(); ++t) subjects[t] = t < 7 ? 0 : 1;
  model.series = {lags, lagged, leads, sources, memory.reals(p, 1.0), memory.reals(p, 0.1)};
  model.data = data;
  model.design = memory.reals(latent ? 0 : kRows, 1.0);
  model.categories = memory.integers(p);
  model.jitter = memory.reals(p, 1e-8);
  model.subjects = subjects;
  model.subject_count = latent ? 2 : 0;
  model.estimates_df = latent;
  const sg::Sums sums = run_chains(model, 3, 21, latent ? kRows + 3 + 4 * p : 0, memory)[0];
  const sg::Autoregression draw{p, lags, &sums.draws[model.effect_index()], *model.kernels};
  sg::decompose_variance(draw, sums.draws.data(), 5, memory.reals(p * p).data());
  sg::is_explosive(draw);
}

// Three subjects, of whom the last has one row, with a covariate and three gaps.
void run_people(sg::Model model, Index lags) {
  Memory memory;
  const Index p = model.p;
  const sg::Span<double> data = memory.reals(kRows * p);
  const sg::Span<double> design = memory.reals(kRows);
  sg::Random random(*model.kernels);
  random.seed(1, 1);
  random.fill_normals(data.data(), data.size());
  random.fill_normals(design.data(), kRows);
  data[0] = data[4] = data[kRows * p - 2] = NAN;
  const sg::Span<std::int32_t> subjects = memory.integers(kRows);
  const sg::Span<std::int32_t> depths = memory.integers(kRows);
  model.dof = 0.0;
  for (Index t = 0; t < kRows; ++t) {
    subjects[t] = t < 6 ? 0 : t < 11 ? 1 : 2;
    const bool goes_on = t > 0 && subjects[t] == subjects[t - 1];
    depths[t] = goes_on ? std::min(static_cast<std::int32_t>(lags), depths[t - 1] + 1) : 0;
    model.dof += depths[t] == lags ? 1.0 : 0.0;
  }
  model.series = {lags, {}, {}, {}, memory.reals(p, 1.0), memory.reals(p, 0.1)};
  model.people = {depths, memory.reals(3 * p), memory.reals(3 * p, 1e-6), memory.reals(p, 1.0), 0.5,
                  1.5};
  model.data = data;
  model.design = design;
  model.subjects = subjects;
  model.subject_count = 3;
  const Index people = 3 * (p * (p + 1) + model.effect_count());
  const Index rest = 3 * sg::packed_size(p) + 2 * sg::pair_count(p) + 1 + model.effect_count();
  run_chains(model, 3, 21, 3 + people + rest, memory);
}

// Five permutations of 75 rows into two groups.
void permute(Index p, const sg::Kernels& kernels) {
  constexpr Index kCount = 75;
  Memory memory;
  const sg::Span<double> rows = memory.reals(kCount * p);
  sg::Random random(kernels);
  random.seed(1, 1);
  random.fill_normals(rows.data(), rows.size());
  const sg::Span<double> prior = memory.reals(sg::packed_size(p));
  std::fill_n(prior.data(), p, 1.0);
  const sg::Span<std::int32_t> labels = memory.integers(5 * kCount);
  for (Index k = 0; k < labels.size(); ++k) labels[k] = k % 7 < 2 ? 1 : 2;
  sg::find_networks({p, 2, rows, prior, labels, kernels}, 2,
                    memory.reals(20 * sg::pair_count(p)).data());
}

// A table with two lags, whose columns then stand in for chains with ties.
void replicate(Index rows, Index p, const sg::Kernels& kernels) {
  constexpr Index kLags = 2;
  Memory memory;
  const sg::Span<double> omega = memory.reals(sg::packed_size(p), 0.01);
  std::fill_n(omega.data(), p, 1.0);
  const sg::Span<double> widths = memory.reals(rows, 1.0);
  std::fill_n(widths.data(), kLags, 0.0);
  const sg::Span<double> effects = memory.reals(kLags * p * p, 0.01);
  const sg::Span<std::int32_t> earlier = memory.integers(rows);
  std::iota(earlier.begin(), earlier.end(), -1);
  sg::Random random(kernels);
  random.seed(1, 1);
  Eigen::ArrayXXd table = Eigen::ArrayXXd::Zero(rows, p);
  sg::draw_table({p, kLags, omega.data(), effects.data(), widths, kernels}, random, table.data());
  sg::column_shape({table.data(), rows}, earlier.data());

  const sg::Span<double> scores = memory.reals(rows / 2 * 4 * p);
  std::iota(scores.begin(), scores.end(), 0.0);
  sg::diagnose_ranks(table, scores);
}

// The first short sweep of many variables is the 11th. Here one chain has three threads.
void run_short_sweeps(sg::Model model, int& runs) {
  const std::vector<std::pair<std::string, Data>> cases{{"horseshoe", Data::kScatter},
                                                        {"horseshoe", Data::kTailsAndGaps},
                                                        {"horseshoe", Data::kOrdinal},
                                                        {"mixture", Data::kScatter},
                                                        {"informed", Data::kScatter}};
  model.p = 513;
  model.warmup = 10;
  model.learns_rates = true;
  for (const auto& [prior, kind] : cases) {
    model.prior = prior;
    model.hyper_count = kHyperCounts.at(prior);
    run(model, kind, 4, 1, 3);
    ++runs;
  }
}

}  // namespace

int main() {
  sg::Model model;
  model.rows = kRows;
  model.dof = kRows - 2;
  model.thin = 2;
  model.edge_size = 0.3;
  model.prior_settings = {{"shape", 0.01}, {"rate", 1e-6},     {"diagonal_rate", 1.0},
                          {"ridge", 1.0},  {"spike_sd", 0.02}, {"slab_sd", 1.0}};
  int runs = 0;
  for (const sg::Kernels* kernels :
       {&sg::fastest_kernels(), &sg::avx2_kernels(), &sg::portable_kernels()}) {
    model.kernels = kernels;
    for (const Index p : {2, 7, 32, 37}) {
      permute(p, *kernels);
      replicate(11 + p, p, *kernels);
    }
    for (const char* sampler : {"coordinate", "hrs", "bgs"}) {
      model.sampler = sampler;
      run_priors(model, runs);
      std::fprintf(stderr, "%d runs so far\n", runs);
    }
  }
  model.kernels = &sg::fastest_kernels();
  model.sampler = "coordinate";
  model.prior = "horseshoe";
  model.hyper_count = 1;
  model.warmup = 30;
  for (const Index p : {2, 5, 8, 27, 67}) {
    for (const Index lags : {1, 3}) {
      model.p = p;
      for (const bool latent : {false, true}) run_series(model, lags, latent);
      run_people(model, lags - (p % 2));
      runs += 3;
    }
  }
  run_short_sweeps(model, runs);
  std::printf("%d runs were clean.\n", runs);
}
