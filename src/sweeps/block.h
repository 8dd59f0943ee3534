// A set of variables B with its part of Sigma. While all entries of Omega outside B x B stay as
// they are, Sigma_BB^-1 differs from Omega_BB by a constant. So a column's entries within B can
// move from Sigma_BB alone, at O(|B|^2), exactly as they would in the whole matrix.
#ifndef SHRINKGRAPH_SWEEPS_BLOCK_H_
#define SHRINKGRAPH_SWEEPS_BLOCK_H_

#include "linalg/tiles.h"
#include "sweeps/sweep.h"

namespace shrinkgraph {

class Block {
 public:
  // Only the entries with the first `moving` members move.
  Block(Index size, Index moving, const SweepContext& context);

  Order& members() { return members_; }
  const Order& members() const { return members_; }
  Covariance& covariance() { return covariance_; }
  const Covariance& covariance() const { return covariance_; }
  const Sampler& sampler() const { return *sampler_; }

  // c = s_ii + 2 l_i for a member, with a new draw of its rate l_i where that is learned.
  double draw_c(Index member) const;

  // Moves the off-diagonal entries of a member's column and, if asked, draws its gamma afresh.
  // Returns the change in those entries.
  const double* update_column(Index member, double c, bool draws_gamma, bool tuning);

  // The squared correlation of two members in the data.
  double likeness(Index first, Index second) const {
    const double* const scatter = context_.scatter;
    const double cross = scatter[context_.p + pair_index(members_[first], members_[second])];
    return cross * cross / (scatter[members_[first]] * scatter[members_[second]]);
  }

  // For each member, its likeness to the closest other one. Padding, which comes first, gets 0.
  std::vector<double> greatest_likenesses() const;

  // Pairs off members that are strongly correlated, at random, for swap_links(). `twins` has the
  // partner of each member, or the member itself.
  void match_twins(std::int32_t* twins);
  void set_twins(const std::int32_t* twins);

 private:
  void gather(Index member);

  SweepContext context_;
  Order members_;
  Covariance covariance_;
  Column column_;
  std::unique_ptr<Sampler> sampler_;
  std::vector<Index> pairs_;  // where each of the column's entries lies among the pairs, or -1
  Buffer change_;
  Buffer old_v_;
};

// Draws the scales of `size` entries from their conditional, and leaves known zeros as they are.
void refresh_scales(Prior& prior, const double* omega, Index size, double* tau, double* weight);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_BLOCK_H_
