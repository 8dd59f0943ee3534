// The subjects' lagged effects B_g = B + D_g. The entries of D_g are normal, with one sd for each
// lag's diagonal and one for its others. Each sd is half-normal. This is also the likelihood of B,
// whose prior is in latent/lags.h.
//
// With X the earlier rows less mu_g, G = X' X and R = X' E, a change T of B_g adds
// tr(T' R Omega_g) - tr(T' G T Omega_g) / 2 to the log likelihood.
#ifndef SHRINKGRAPH_PEOPLE_OWN_EFFECTS_H_
#define SHRINKGRAPH_PEOPLE_OWN_EFFECTS_H_

#include "latent/lags.h"
#include "people/equations.h"

namespace shrinkgraph {

class OwnEffects final : public EffectLikelihood {
 public:
  OwnEffects(Panel& panel, const ChainState& state);

  void start();

  // Draws B, its prior's parameters, the D_g and their sds.
  void update();

 private:
  // By outcome.
  struct Own {
    const Dense& omega;
    Dense& gram;
    Dense& residual;
    Dense& deviations;
    Dense& gram_change;  // G T, for the last change
  };

  void scan(const OutcomeScan& effects) override;
  Parabola along_diagonal(Index lag, const Eigen::ArrayXd& change) override;
  Parabola along_outer(Index lag, const Eigen::ArrayXd& in, const Eigen::ArrayXd& out) override;
  Parabola along_others(Index lag, const Eigen::ArrayXd& change) override;
  void move(double step) override;

  double& spread(Index lag, bool is_own) const {
    return panel_.parameters[panel_.model.effect_spread_index(lag, is_own)];
  }
  void read_sums();
  void scan_effect(const OutcomeScan& effects, Index k);
  void add_parabola(Index lag, Own& own, Parabola& total);
  Parabola along_change(Index lag);
  void draw_spread(Index lag, bool is_own);

  Panel& panel_;
  Random& random_ = panel_.random;
  Index p_ = panel_.p;
  Index width_ = panel_.model.lagged_width();
  Index count_ = panel_.model.subject_count;
  Eigen::Map<const ByRows> population_{&panel_.parameters[panel_.model.effect_index()], p_, width_};
  // Only recorded: the slope of the log likelihood in each effect, as the scan finds it.
  Span<double> scores_ = panel_.claim(p_ * width_);
  std::array<Stack, 4> stacks_{Stack(count_, width_, width_), Stack(count_, p_, width_),
                               Stack(count_, p_, width_), Stack(count_, p_, width_)};
  std::vector<Own> people_;
  Lags lags_;
  Dense change_{p_, p_};  // T, for one lag
  Dense omega_change_{p_, p_};

  // The scan visits every subject for each effect, so it has all that it reads side by side. These
  // have a row for each subject. The first has the columns of G one after another, and the others
  // are for one outcome.
  Eigen::ArrayXXd grams_{count_, width_* width_};
  Eigen::ArrayXd precisions_{count_};
  Eigen::ArrayXXd gradients_{count_, width_};
  Eigen::ArrayXXd deviations_{count_, width_};
  Eigen::ArrayXXd moved_{count_, width_};  // G times the change
  Eigen::ArrayXd steps_{count_};
  Eigen::ArrayXd q_{count_};
  Eigen::ArrayXd h_{count_};
  Eigen::ArrayXd shrinkage_{count_};
  Eigen::ArrayXd drawn_{count_};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_OWN_EFFECTS_H_
