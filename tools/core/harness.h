// Runs the core's chains without R, for the programs in this folder.
#ifndef SHRINKGRAPH_TOOLS_CORE_HARNESS_H_
#define SHRINKGRAPH_TOOLS_CORE_HARNESS_H_

#include <cstdio>
#include <deque>
#include <numeric>

#include "chain/threads.h"

namespace sg = shrinkgraph;
using sg::Index;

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

// `data` has `model.rows` rows, and is stored by columns.
inline void set_scatter(sg::Model& model, const double* data, Memory& memory) {
  const sg::Span<double> scatter = memory.reals(sg::packed_size(model.p));
  for (Index j = 0; j < model.p; ++j) {
    for (Index i = 0; i <= j; ++i) {
      scatter[sg::packed_index(model.p, i, j)] =
          model.kernels->dot(data + i * model.rows, data + j * model.rows, model.rows);
    }
  }
  model.scatter = scatter;
}

// Gaussian rows in which each column is `carried` times the one before, plus noise.
inline sg::Model chain_model(Index p, Index rows, double carried, const sg::Kernels& kernels,
                             Memory& memory) {
  sg::Model model;
  model.p = p;
  model.rows = rows;
  model.dof = static_cast<double>(rows);
  model.sampler = "coordinate";
  model.kernels = &kernels;
  std::vector<double> data(p * rows);
  sg::Random random(kernels);
  random.seed(1, 1);
  random.fill_normals(data.data(), p * rows);
  for (Index k = rows; k < p * rows; ++k) data[k] += carried * data[k - rows];
  set_scatter(model, data.data(), memory);
  return model;
}

inline sg::ChainState blank_state(const sg::Model& model, Index kept, Index latent, Memory& m) {
  const Index size = model.parameter_count();
  const Index pairs = sg::pair_count(model.p);
  const sg::PriorTraits& prior = sg::prior_traits(model.prior);
  const sg::Span<std::int32_t> order = m.integers(model.p);
  std::iota(order.begin(), order.end(), 0);
  const sg::Sums sums{m.reals(size),
                      m.reals(size),
                      m.reals(size),
                      m.integers(8 * size),
                      m.reals(pairs),
                      m.reals(pairs),
                      m.integers(pairs),
                      m.reals(2 * pairs),
                      m.integers(model.effect_count()),
                      m.reals(model.p + pairs),
                      m.reals(latent),
                      m.reals(latent),
                      m.reals(size * (kept / model.thin))};
  return {m.reals(size, 1.0),
          m.reals(pairs),
          m.reals(pairs),
          m.reals(prior.mean_count(model.p)),
          m.reals(prior.state_size(model.p, model.terms.centres.size())),
          m.reals(latent),
          m.reals(model.lag_prior_size()),
          m.integers(sg::Random::kSavedSize),
          {m.reals(model.p + pairs), m.reals(model.p), order, m.integers(sg::kNeighbours * model.p),
           m.reals(sg::kNeighbours * model.p)},
          {},
          sums,
          m.reals(sg::kTraceLength * model.trace_width())};
}

// Runs `count` chains on some `threads`, with pauses, and returns their sums.
inline std::vector<sg::Sums> run_chains(const sg::Model& model, std::uint32_t count, Index kept,
                                        Index latent, Memory& memory, Index threads = 2) {
  std::vector<std::unique_ptr<sg::Chain>> chains;
  std::vector<sg::Chain*> queue;
  std::vector<sg::Sums> sums;
  for (std::uint32_t stream = 1; stream <= count; ++stream) {
    const sg::ChainState state = blank_state(model, kept, latent, memory);
    sums.push_back(state.sums);
    chains.push_back(std::make_unique<sg::Chain>(model, state));
    chains.back()->start(1, stream, {});
    queue.push_back(chains.back().get());
  }
  for (const std::unique_ptr<sg::Chain>& chain : chains) {
    while (chain->position().sweep < model.warmup + kept) {
      sg::advance_chains(queue, model.warmup + kept, 0.002, threads);
    }
    chain->save();
  }
  return sums;
}

#endif  // SHRINKGRAPH_TOOLS_CORE_HARNESS_H_
