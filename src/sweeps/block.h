// A set of variables B with its part of Sigma. While all entries of Omega outside B x B stay as
// they are, Sigma_BB^-1 differs from Omega_BB by a constant. So a column's entries within B can
// move from Sigma_BB alone, at O(|B|^2), exactly as they would in the whole matrix.
#ifndef SHRINKGRAPH_SWEEPS_BLOCK_H_
#define SHRINKGRAPH_SWEEPS_BLOCK_H_

#include "linalg/tiles.h"
#include "sweeps/sweep.h"

namespace shrinkgraph {

// Variables whose squared correlation is above this are close.
constexpr float kClose = 0.5F;

class Block {
 public:
  // Only the entries with the first `moving` members move.
  Block(Index size, Index moving, const SweepContext& context);

  // All the variables.
  explicit Block(const SweepContext& context) : Block(context.p, context.p, context) {
    is_whole_ = true;
  }

  Index size() const { return column_.p; }
  Order& members() { return members_; }
  const Order& members() const { return members_; }
  Covariance& covariance() { return covariance_; }
  const Covariance& covariance() const { return covariance_; }
  const Sampler& sampler() const { return *sampler_; }

  // c = s_ii + 2 l_i for a member, with a new draw of its rate l_i where that is learned.
  double draw_c(Index member) const;

  // Moves the off-diagonal entries of a member's column and, if asked, draws its gamma afresh.
  // Returns the change in those entries.
  const double* update_column(Index member, double c, bool draws_gamma);

  // A member that is strongly correlated with another, and their squared correlation. They have a
  // link if their prior has room for a good part of the entry that their data could hold.
  struct Alike {
    std::int32_t member;
    float likeness;
    double least_link;
  };

  // Finds each member's alike ones. Call it whenever the members or the data have changed.
  void find_alike();
  const std::vector<Alike>& alike(Index member) const { return alike_[member]; }

  double mean_square(Index member, const Alike& other) const {
    return context_.pairs.prior(pair_index(members_[member], members_[other.member])).mean_square();
  }

  // Call it whenever the members have changed, if all of them move.
  void find_places();

 private:
  void list_rivals();
  void gather(Index member);
  void gather_means(Index member);
  void write_back(Index member);

  SweepContext context_;
  Order members_;
  std::vector<Index> places_;  // of each variable among the members, or kNoVariable
  bool is_whole_ = false;      // the members are all the variables, in their own order
  Covariance covariance_;
  Column column_;
  std::unique_ptr<Sampler> sampler_;
  std::vector<Index> pairs_;  // where each of the column's entries lies among the pairs, or -1
  std::vector<std::vector<Alike>> alike_;
  Buffer change_;
  Buffer old_v_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SWEEPS_BLOCK_H_
