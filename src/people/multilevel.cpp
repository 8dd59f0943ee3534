#include "people/multilevel.h"

#include <optional>

#include "people/own_effects.h"
#include "people/own_gaps.h"
#include "people/own_means.h"
#include "people/own_networks.h"
#include "people/regressions.h"

namespace shrinkgraph {
namespace {

// The state's `latent` has the gaps, each Person, the latent scatter matrix, the state of the
// between-person network, and the scores of the effects.
class MultilevelModel final : public Augmentation {
 public:
  MultilevelModel(const Model& model, const ChainState& state, Random& random, Prior& prior)
      : panel_(model, state, random), networks_(panel_, state.pairs(), prior) {
    if (model.series.lags > 0) effects_.emplace(panel_, state);
    if (!panel_.is_all_claimed()) throw std::invalid_argument("the saved `latent` is damaged");
  }

  void start() override {
    gaps_.start();
    if (effects_) effects_->start();
    means_.start();
    load();
    networks_.start();
  }

  // An update leaves all of this current.
  void load() override {
    if (is_loaded_) return;
    gaps_.load();
    for (Person& person : panel_.people) {
      panel_.sum_rows(person);
      panel_.refresh_own(person);
    }
    networks_.find_scatters();
    is_loaded_ = true;
  }

  // The latent scatter and the Omega_g are two ways to complete one likelihood. Each is drawn
  // afresh with the other integrated out, and is then used until the other is drawn.
  void update(Sweep& sweep) override {
    networks_.update(sweep);
    if (effects_) effects_->update();
    if (panel_.covariates > 0) draw_coefficients(panel_);
    for (Index depth = 0; depth < panel_.lags; ++depth) draw_first_equation(panel_, depth);
    means_.update();
    gaps_.update();
    networks_.find_scatters();
    networks_.draw_latent_scatter();
  }

  const double* scatter() const override { return networks_.scatter(); }

 private:
  Panel panel_;
  OwnGaps gaps_{panel_};
  OwnNetworks networks_;
  OwnMeans means_{panel_};
  std::optional<OwnEffects> effects_;
  bool is_loaded_ = false;
};

}  // namespace

std::unique_ptr<Augmentation> make_multilevel_model(const Model& model, const ChainState& state,
                                                    Random& random, Prior& prior) {
  return std::make_unique<MultilevelModel>(model, state, random, prior);
}

}  // namespace shrinkgraph
