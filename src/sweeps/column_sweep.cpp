// Updates whole columns in turn, with all of Sigma kept current.
#include "sweeps/group_moves.h"

namespace shrinkgraph {
namespace {

// Sigma is rebuilt from Omega this often, and after every sweep while its drift is not small.
constexpr Index kRebuildInterval = 20;
constexpr double kSmallDrift = 1e-8;

class ColumnSweep final : public Sweep {
 public:
  explicit ColumnSweep(const SweepContext& context) : context_(context) {}

  void load() override { sigma().load(base(), context_.state.sigma_pending.data()); }
  void save() const override {
    block_.covariance().save(base(), context_.state.sigma_pending.data());
  }

  void start() override {
    factor_->factorize_packed(p_, context_.pairs.omega);
    sigma().rebuild(*factor_, base());
  }

  void step() override {
    Index& column = context_.position.column;
    if (has_moves_ && (!knows_alike_ || (column == 0 && context_.scatter_moves)))
      block_.find_alike();
    knows_alike_ = true;
    block_.update_column(column, block_.draw_c(column), true);
    if (++column == p_ && has_moves_) groups_.update();
  }

  void close(bool needs_factor) override {
    const bool due = context_.position.sweep >= context_.position.next_rebuild;
    if (due || needs_factor) factor_->factorize_packed(p_, context_.pairs.omega);
    if (due) rebuild();
  }

  void open() override {}

  bool try_matrix(const double* proposal, double hurdle) override {
    if (!trial_) trial_ = std::make_unique<Cholesky>(p_, context_.kernels);
    try {
      trial_->factorize_packed(p_, proposal);
    } catch (const PrecisionLost&) {
      return false;
    }
    if (!(trial_->log_determinant() - factor_->log_determinant() > hurdle)) return false;
    std::copy_n(proposal, packed_size(p_), context_.pairs.omega);
    factor_.swap(trial_);
    sigma().rebuild(*factor_, base());
    return true;
  }

  void colour(double* x) override { factor_->solve_upper(x); }

  void read_variances(double* out) const override {
    for (Index j = 0; j < p_; ++j) out[j] = block_.covariance().entry(j, j);
  }
  void add_covariance(const double* units, double* packed) const override {
    block_.covariance().add_to(units, packed);
  }
  void rescale(const double* units) override { sigma().rescale(units); }

 private:
  Covariance& sigma() { return block_.covariance(); }
  double* base() const { return context_.state.sigma_base.data(); }

  void rebuild() {
    Position& position = context_.position;
    const double drift = sigma().rebuild(*factor_, base());
    position.note_drift(drift);
    position.next_rebuild = position.sweep + (drift < kSmallDrift ? kRebuildInterval : 1);
  }

  SweepContext context_;
  Index p_ = context_.p;
  bool has_moves_ = context_.sampler == "coordinate";
  Block block_{context_};
  bool knows_alike_ = false;
  GroupMoves groups_{block_, context_};
  std::unique_ptr<Cholesky> factor_ = std::make_unique<Cholesky>(p_, context_.kernels);
  std::unique_ptr<Cholesky> trial_;
};

}  // namespace

std::unique_ptr<Sweep> make_column_sweep(const SweepContext& context) {
  return std::make_unique<ColumnSweep>(context);
}

}  // namespace shrinkgraph
