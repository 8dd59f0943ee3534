// The sweep for many variables. They are cut into tiles of related ones (clusters.h). A step takes
// one tile I, with the later tiles as the rest R, and
//   1. sweeps the entries within I several times, since the slow edges are there;
//   2. scans the entries between I and each tile J of R, in the block of I and J, unless the
//      sweep is a short one.
// Entries with earlier tiles have had their turn, so only Sigma's part from I on is kept, and Sigma
// is made anew after each sweep. Rounding errors therefore never outlive a sweep.
//
// With G = Sigma_II = L L', what the step needs of Sigma is
//   Sigma_IR = G V  and  Sigma_RR = A + H' H,  where H = L' V.
// A stays fixed, and V changes by -D A for a change D in Omega_IR. All of that is matrix products.
#include "sweeps/clusters.h"
#include "sweeps/group_moves.h"

namespace shrinkgraph {
namespace {

// The sweeps within a tile: 1 at 100 variables and 4 at 2,000, where they cost next to nothing.
Index pass_count(Index p) { return std::lround(0.1 * std::sqrt(static_cast<double>(p))); }

// A scan ends an entry's chance excursion from zero at best every second time. Where visits are
// rare, some of the millions would stay out for most of a run, so a visit then has two scans.
Index scan_count(Index p) { return p > kManyVariables ? 2 : 1; }

class TiledSweep final : public Sweep {
 public:
  explicit TiledSweep(const SweepContext& context) : context_(context) {}

  void load() override {
    order_ = padded_order(context_);
    sigma_->gather(context_.state.sigma_base.data(), order_);
  }

  void save() const override {
    const SweepState& state = context_.state;
    std::fill(state.sigma_pending.begin(), state.sigma_pending.end(), 0.0);
    sigma_->for_each(
        order_, [&](Index, Index, Index place, double entry) { state.sigma_base[place] = entry; });
  }

  void start() override {
    factorize_anew();
    open();
  }

  void step() override {
    Position& position = context_.position;
    const Index count = sigma_->count();
    const Index tile = count - tile_count(p_ - position.column);
    find_h(tile);
    if (is_short_sweep(p_, position.sweep)) {
      short_step(tile);
    } else {
      full_step(tile);
    }
    position.column = p_ - (count - tile - 1) * kTile;
  }

  void close(bool /*needs_factor*/) override {
    const double followed = context_.position.log_determinant;
    factorize_anew();
    context_.position.note_drift(std::abs(followed - context_.position.log_determinant) /
                                 static_cast<double>(p_));
  }

  void open() override { sigma_->invert(math_, v_.data(), scratch_.data()); }

  bool try_matrix(const double* proposal, double hurdle) override {
    if (!trial_) trial_ = std::make_unique<Tiles>(p_, context_.team);
    double& current = context_.position.log_determinant;
    trial_->gather(proposal, order_);
    try {
      const double proposed = trial_->factorize(math_);
      if (!(proposed - current > hurdle)) return false;
      current = proposed;
    } catch (const PrecisionLost&) {
      return false;
    }
    std::copy_n(proposal, packed_size(p_), context_.pairs.omega);
    sigma_.swap(trial_);
    return true;
  }

  void colour(double* x) override {
    const Index padding = static_cast<Index>(order_.size()) - p_;
    std::copy_n(x, p_, std::fill_n(scratch_.data(), padding, 0.0));
    sigma_->solve_upper(scratch_.data(), context_.kernels);
    for (Index place = padding; place < padding + p_; ++place) x[order_[place]] = scratch_[place];
  }

  void read_variances(double* out) const override {
    for (Index place = 0; place < static_cast<Index>(order_.size()); ++place) {
      if (order_[place] == kNoVariable) continue;
      out[order_[place]] = sigma_->at(place / kTile, place / kTile)[place % kTile * (kTile + 1)];
    }
  }

  void add_covariance(const double* units, double* packed) const override {
    sigma_->for_each(order_, [=](Index i, Index j, Index place, double entry) {
      packed[place] += entry * units[i] * units[j];
    });
  }

  void rescale(const double* units) override {
    std::vector<double> placed(order_.size(), 1.0);
    for (std::size_t place = 0; place < order_.size(); ++place) {
      if (order_[place] != kNoVariable) placed[place] = units[order_[place]];
      context_.position.log_determinant -= 2.0 * std::log(placed[place]);
    }
    sigma_->rescale(placed.data());
  }

 private:
  void factorize_anew() {
    draw_clusters(context_);
    order_ = padded_order(context_);
    sigma_->gather(context_.pairs.omega, order_);
    context_.position.log_determinant = sigma_->factorize(math_);
  }

  double* v(Index tile) { return &v_[tile * kTileArea]; }

  // One tile's -D is still being added to V while the next one's is drawn.
  double* negated_change(Index tile) { return &negated_changes_[tile % 2 * kTileArea]; }

  template <typename Pass>
  void for_later(Index tile, Pass pass) const {
    context_.team.for_each(tile + 1, sigma_->count(), pass);
  }

  // Returns the log determinant of G.
  double factorize_g(Index tile) {
    std::copy_n(sigma_->at(tile, tile), kTileArea, root_.data());
    return math_.factorize(root_.data());
  }

  // Leaves H in place of V.
  void find_h(Index tile) {
    context_.position.log_determinant += factorize_g(tile);
    for_later(tile, [&](Index other) {
      std::copy_n(sigma_->at(tile, other), kTileArea, v(other));
      math_.solve_lower(root_.data(), v(other));
    });
  }

  // A stands in place of Sigma_RR until the end.
  void full_step(Index tile) {
    const Index count = sigma_->count();
    sigma_->add_gram(tile + 1, -1.0, v_.data(), v_.data(), math_);
    for_later(tile, [&](Index other) { math_.solve_upper(root_.data(), v(other)); });

    sweep_within(tile);
    for (Index member = 0; member < kTile; ++member) {
      if (within_.members()[member] != kNoVariable) c_[member] = within_.draw_c(member);
    }
    PanelProduct slopes(*sigma_, tile + 1, v_.data(), scratch_.data(), math_);
    if (tile + 1 < count) sweep_between(tile, tile + 1);
    for (Index other = tile + 1; other < count; ++other) {
      slopes.add(other, negated_change(other), [&] { sweep_between(tile, other + 1); });
    }
    slopes.finish();

    context_.position.log_determinant -= factorize_g(tile);
    for_later(tile, [&](Index other) {
      math_.multiply_upper(&scratch_[other * kTileArea], root_.data(), v(other));
    });
    sigma_->add_gram(tile + 1, 1.0, scratch_.data(), scratch_.data(), math_);
  }

  // V stays as it is, so Sigma_RR grows by H' (K K' - I) H, where K = L^-1 times the new L.
  void short_step(Index tile) {
    std::copy_n(root_.data(), kTileArea, corner_.data());
    sweep_within(tile);
    context_.position.log_determinant -= factorize_g(tile);
    math_.solve_lower(corner_.data(), root_.data());
    transpose(root_.data(), h_.data());
    math_.multiply_lower(cross_.data(), root_.data(), h_.data());
    for (Index k = 0; k < kTile; ++k) cross_[k * kTile + k] -= 1.0;
    for_later(tile, [&](Index other) {
      math_.set(&scratch_[other * kTileArea], 1.0, as_is(cross_.data()), v(other));
    });
    sigma_->add_gram(tile + 1, 1.0, v_.data(), scratch_.data(), math_);
  }

  void sweep_within(Index tile) {
    double* const g = sigma_->at(tile, tile);
    Order& members = within_.members();
    std::copy_n(&order_[tile * kTile], kTile, members.begin());
    within_.covariance().assign(
        [=](Index row, Index count, double* out) { std::copy_n(g + row * kTile, count, out); });
    const Index first = std::count(members.begin(), members.end(), kNoVariable);
    within_.find_alike();
    within_.find_places();
    for (Index pass = 0; pass < pass_count(p_); ++pass) {
      for (Index member = first; member < kTile; ++member) {
        within_.update_column(member, within_.draw_c(member), true);
      }
    }
    groups_.update();
    within_.covariance().write_corner(kTile, g);
  }

  // The block holds J and then I.
  void sweep_between(Index tile, Index other) {
    double* const g = sigma_->at(tile, tile);
    factorize_g(tile);
    math_.multiply_upper(h_.data(), root_.data(), v(other));
    math_.multiply_lower(cross_.data(), root_.data(), h_.data());
    std::copy_n(sigma_->at(other, other), kTileArea, corner_.data());
    math_.add_gram(corner_.data(), 1.0, h_.data(), h_.data(), sigma_->zeros(tile + 1), true);
    between_.covariance().assign([&](Index row, Index count, double* out) {
      const Index start = row % kTile * kTile;
      if (row >= kTile) out = std::copy_n(&cross_[start], kTile, out);
      std::copy_n(row < kTile ? &corner_[start] : g + start, (count - 1) % kTile + 1, out);
    });
    Order& members = between_.members();
    std::copy_n(&order_[other * kTile], kTile, members.begin());
    std::copy_n(&order_[tile * kTile], kTile, members.begin() + kTile);
    for (Index row = 0; row < kTile; ++row) {
      Array out(negated_change(other) + row * kTile, kTile);
      out = 0.0;
      if (members[kTile + row] == kNoVariable) continue;
      for (Index scan = 0; scan < scan_count(p_); ++scan) {
        out -= ConstArray(between_.update_column(kTile + row, c_[row], false), kTile);
      }
    }
    between_.covariance().write_corner(kTile, g);
  }

  SweepContext context_;
  Index p_ = context_.p;
  Order order_;
  TileMath math_{context_.kernels};
  std::unique_ptr<Tiles> sigma_ =
      std::make_unique<Tiles>(p_, context_.team);  // Omega's factor until open()
  std::unique_ptr<Tiles> trial_;
  Block within_{kTile, kTile, context_};
  Block between_{2 * kTile, kTile, context_};
  GroupMoves groups_{within_, context_};
  std::array<double, kTile> c_{};
  Buffer v_{tile_count(p_) * kTileArea};
  Buffer scratch_{(tile_count(p_) + 1) * kTileArea};
  Buffer root_{kTileArea};
  Buffer h_{kTileArea};
  Buffer cross_{kTileArea};
  Buffer corner_{kTileArea};
  Buffer negated_changes_{2 * kTileArea};
};

}  // namespace

std::unique_ptr<Sweep> make_tiled_sweep(const SweepContext& context) {
  return std::make_unique<TiledSweep>(context);
}

}  // namespace shrinkgraph
