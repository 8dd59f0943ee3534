// The default sampler: exact moves of beta with gamma held fixed, so that omega_ii follows beta and
// every matrix on the way is positive definite. A column takes
//   1. moves of its links among their rivals (rivals.h);
//   2. a joint draw of the coordinates that the data dominate and couple;
//   3. a scan of all coordinates, each with a collapsed update of its scale (scan_kernels.h).
// The joint draw comes just before so that the scan's one pass over A can carry both into v. Where
// warm-up finds the posterior dense, a draw of the whole column takes the place of both.
#include "samplers/joint_draw.h"
#include "samplers/rivals.h"

namespace shrinkgraph {
namespace {

// Joint draws overshoot their mean, which speeds the slow walk of strongly coupled columns. They
// can go further where a scan follows, which keeps the entries from merely swinging to and fro.
constexpr double kLeastOverRelaxation = 0.4;
constexpr double kMostOverRelaxation = 0.85;

// The limit of 1.2 p^(2/3) on the joint draw of a long column keeps a sweep at O(p^3).
Index block_limit(Index p) {
  if (p - 1 <= kLongestWholeColumn) return p - 1;
  return static_cast<Index>(1.2 * std::pow(static_cast<double>(p), 2.0 / 3.0));
}

class Coordinate final : public Sampler {
 public:
  explicit Coordinate(const SamplerContext& context) : context_(context) {}

  // After the rivals have moved, a draw must owe nothing to the entries before it.
  Moved update(Column& column) override {
    if (!column.is_whole || !column.rivals.empty()) choose_block(column);
    const bool has_moved = !column.rivals.empty() && rivals_.update(column, members_);
    if (column.is_whole) {
      joint_.draw_column(column, has_moved ? 0.0 : over_relaxation(column));
    } else {
      draw_block(column, has_moved ? 0.0 : kMostOverRelaxation);
    }
    if (has_moved) rivals_.count_gains(column);
    if (!column.is_whole) scan(column);
    return Moved::kDiagonal;
  }

 private:
  // Without a scan they go as far as the other variables are coupled, by their mean inflation.
  double over_relaxation(const Column& column) const {
    const double total =
        context_.kernels.dot(column.a_diagonal.data(), column.diagonal.data(), column.moving);
    return std::clamp(1.0 - 1.6 * static_cast<double>(column.moving - 1) / total,
                      kLeastOverRelaxation, kMostOverRelaxation);
  }

  // By tau and the rest of Omega, which the joint draw leaves alone, and never by beta.
  void choose_block(const Column& column) {
    const Index moving = column.moving;
    members_.resize(moving);
    Index count = 0;
    for (Index j = 0; j < moving; ++j) {
      members_[count] = j;
      const double a = column.a_diagonal[j];
      count += needs_joint_draw(column.c * a * column.tau[j], a * column.diagonal[j]) ? 1 : 0;
    }
    members_.resize(count);
    if (count <= limit_) return;
    // Rivals take no other entry's place, since their scales must not decide who moves with them.
    const auto others = std::partition(members_.begin(), members_.end(), [&](Index j) {
      return std::find(column.rivals.begin(), column.rivals.end(), j) != column.rivals.end();
    });
    const auto last = others + std::min<Index>(limit_, members_.end() - others);
    std::nth_element(others, last, members_.end(), [&](Index j, Index k) {
      return column.a_diagonal[j] * column.tau[j] > column.a_diagonal[k] * column.tau[k];
    });
    members_.erase(last, members_.end());
    std::sort(members_.begin(), members_.end());
  }

  void draw_block(Column& column, double overshoot) {
    change_.clear();
    if (members_.size() < 2) return;  // the scan does as much for one
    joint_.draw(members_, overshoot, column, change_.data());
    context_.covariance.add_rows(members_, change_.data(), column.v.data());
  }

  void propose(const Column& column, Index start, Index count) {
    Scales proposal{Array(&proposed_tau_[start], count), Array(&proposed_weight_[start], count),
                    Array(&proposed_mean_[start], count)};
    propose_in_units(context_.prior, column.tau.data() + start, column.unit.data() + start,
                     column.mean.data() + start, proposal);
  }

  void scan(Column& column) {
    const Index moving = column.moving;
    for_each_batch(moving, [&](Index start, Index count) { propose(column, start, count); });
    context_.random.fill_uniforms(uniforms_.data(), padded(moving));
    context_.random.fill_normals(normals_.data(), moving);
    context_.covariance.scan({padded(moving), column.c, column.a_diagonal.data(), column.s.data(),
                              proposed_tau_.data(), proposed_weight_.data(), uniforms_.data(),
                              normals_.data(), column.tau.data(), column.weight.data(),
                              column.beta.data(), change_.data(), column.v.data(), work_.data(),
                              proposed_mean_.data(), has_means_ ? column.mean.data() : nullptr});
  }

  SamplerContext context_;
  Index p_ = context_.p;
  bool has_means_ = context_.prior.has_means();
  Index limit_ = block_limit(p_);
  JointDraw joint_{limit_ + kNeighbours, context_};
  Rivals rivals_{context_};
  std::vector<Index> members_;
  Buffer change_{padded(p_)};
  Buffer proposed_tau_{padded(p_)};
  Buffer proposed_weight_{padded(p_)};
  Buffer proposed_mean_{padded(p_)};
  Buffer uniforms_{padded(p_)};
  Buffer normals_{padded(p_)};
  Buffer work_{kScanWork * padded(p_)};
};

}  // namespace

std::unique_ptr<Sampler> make_coordinate_sampler(const SamplerContext& context) {
  return std::make_unique<Coordinate>(context);
}

}  // namespace shrinkgraph
