// Drives the core without R, for tools/sanitize.sh: every prior, sampler, likelihood and kernel
// set, on threads, with pauses, at sizes on both sides of each remainder and batch boundary.
#include <cstdio>
#include <deque>

#include "chain/diagnostics.h"
#include "chain/threads.h"

namespace sg = shrinkgraph;
using sg::Index;

namespace {

constexpr Index kRows = 12;
constexpr Index kGaps = 5;

// Each array is an allocation of its own, so that an overrun is seen.
struct Memory {
  std::deque<std::vector<double>> real_arrays;
  std::deque<std::vector<std::int32_t>> integer_arrays;

  sg::Span<double> reals(Index size, double value = 0.0) {
    return {real_arrays.emplace_back(size, value).data(), size};
  }
  sg::Span<std::int32_t> integers(Index size) {
    return {integer_arrays.emplace_back(size, 0).data(), size};
  }
};

void add_data(sg::Model& model, bool latent, Memory& memory) {
  const Index p = model.p;
  const sg::Span<double> data = memory.reals(kRows * p);
  sg::Random random(*model.kernels);
  random.seed(1, 1);
  random.fill_normals(data.data(), data.size());
  if (latent) {
    for (const Index cell : {Index{0}, Index{1}, Index{4}, kRows + 4, kRows * p - 1})
      data[cell] = NAN;
    model.data = data;
    model.estimates_df = true;
    return;
  }
  const sg::Span<double> scatter = memory.reals(sg::packed_size(p));
  for (Index j = 0; j < p; ++j) {
    for (Index i = 0; i <= j; ++i) {
      scatter[sg::packed_index(p, i, j)] =
          model.kernels->dot(&data[i * kRows], &data[j * kRows], kRows);
    }
  }
  model.scatter = scatter;
}

sg::ChainState blank_state(const sg::Model& model, Index kept, Memory& m) {
  const Index size = model.parameter_count();
  const Index pairs = sg::pair_count(model.p);
  const Index latent = model.data.empty() ? 0 : kRows + kGaps;
  const sg::Sums sums{m.reals(size),        m.reals(size),     m.reals(size),
                      m.integers(8 * size), m.reals(pairs),    m.reals(pairs),
                      m.integers(pairs),    m.integers(pairs), m.reals(model.p + pairs),
                      m.reals(latent),      m.reals(latent),   m.reals(size * (kept / model.thin))};
  return {m.reals(size, 1.0),
          m.reals(pairs),
          m.reals(pairs),
          m.reals(latent),
          m.reals(model.p + pairs),
          m.reals(model.p),
          m.integers(sg::Random::kSavedSize),
          {},
          sums};
}

void run(sg::Model model, bool latent, Index kept) {
  Memory memory;
  add_data(model, latent, memory);
  sg::Chains chains;
  std::vector<sg::Sums> sums;
  for (std::uint32_t stream = 1; stream <= 3; ++stream) {
    const sg::ChainState state = blank_state(model, kept, memory);
    sums.push_back(state.sums);
    chains.push_back(std::make_unique<sg::Chain>(model, state));
    chains.back()->start(1, stream, {});
  }
  for (const std::unique_ptr<sg::Chain>& chain : chains) {
    while (chain->position().sweep < model.warmup + kept) {
      sg::advance_chains(chains, model.warmup + kept, 0.002, 2);
    }
    chain->save();
  }
  const Index size = model.parameter_count();
  sg::diagnose(sums, kept, memory.reals(size), memory.reals(size));
}

void run_priors(sg::Model model, int& runs) {
  const std::map<std::string, Index> hyper_counts{
      {"adaptive_lasso", 0}, {"lasso", 1},
      {"horseshoe", 1},      {"spike_slab", 0},
      {"ridge", 1},          {"elastic_net", 1},
      {"adaptive_ridge", 0}, {"adaptive_elastic_net", 0}};
  for (const auto& [prior, hyper_count] : hyper_counts) {
    model.prior = prior;
    model.hyper_count = hyper_count;
    for (const Index p : {2, 5, 8, 27, 259}) {
      const bool wide = p > 100;
      if (wide && (model.sampler == "bgs" || (prior != "horseshoe" && prior != "lasso"))) continue;
      model.p = p;
      model.warmup = wide ? 0 : 20;
      for (const bool latent : {false, true}) {
        run(model, latent, wide ? 4 : 21);
        ++runs;
      }
    }
  }
}

}  // namespace

int main() {
  sg::Model model;
  model.rows = kRows;
  model.thin = 2;
  model.edge_size = 0.3;
  model.prior_settings = {{"shape", 0.01}, {"rate", 1e-6},     {"diagonal_rate", 1.0},
                          {"ridge", 1.0},  {"spike_sd", 0.02}, {"slab_sd", 1.0}};
  int runs = 0;
  for (const sg::Kernels* kernels : {&sg::fastest_kernels(), &sg::portable_kernels()}) {
    model.kernels = kernels;
    for (const char* sampler : {"coordinate", "hrs", "bgs"}) {
      model.sampler = sampler;
      run_priors(model, runs);
    }
  }
  std::printf("%d runs were clean.\n", runs);
}
