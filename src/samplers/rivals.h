// Where a column's link could go to one of several similar variables, a scan moves it slowly: each
// entry holds the others in place. So the scales of these rivals are also updated with all their
// entries integrated out, and those of the column's other links. The entries are then drawn afresh.
//
// With the likelihood exp(h'b - b'Q b / 2) and the priors N(m, tau), let K = (Q^-1 + diag(tau))^-1
// and u = K (Q^-1 h - m). If tau_j grows by t and m_j by d, the log marginal likelihood grows by
//   (t u_j^2 + 2 u_j d - K_jj d^2) / (2 r) - log(r) / 2,  where r = 1 + t K_jj.
// Then K loses K_j K_j' t / r, and u loses K_j (t u_j + d) / r.
#ifndef SHRINKGRAPH_SAMPLERS_RIVALS_H_
#define SHRINKGRAPH_SAMPLERS_RIVALS_H_

#include "samplers/sampler.h"

namespace shrinkgraph {

class Rivals {
 public:
  explicit Rivals(const SamplerContext& context) : context_(context) {}

  // `links` are the column's entries that the data dominate, in ascending order. If a scale moves,
  // the rivals join them, and all of those must then be drawn afresh. Returns whether one did.
  bool update(Column& column, std::vector<Index>& links);

  // After that draw, tells warm-up of the strong links that have gone.
  void count_gains(const Column& column) const;

 private:
  static constexpr Index kMostMembers = 2 * kNeighbours;

  void load(const Column& column);
  void add_to_prior(Index a, double t, double d);
  void set(Index a, const PairPrior& scale);
  void try_proposals(const Column& column);
  void try_swap(const Column& column, Index a, Index b);

  SamplerContext context_;
  std::vector<Index> members_;  // the rivals, and then the other links
  Index count_ = 0;             // of the rivals
  bool has_moved_ = false;
  std::array<PairPrior, kMostMembers> scales_{};
  std::array<double, kMostMembers> information_{};  // Q_jj
  std::array<double, kNeighbours> entries_{};       // before the move
  using Square = Eigen::Array<double, kMostMembers, kMostMembers>;
  Square k_ = Square::Zero();
  Eigen::Array<double, kMostMembers, 1> u_ = Square::Zero().col(0);
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_SAMPLERS_RIVALS_H_
